import {
  advance,
  computeThrust,
  distance,
  type Evaluation,
  evaluate,
  FIRST_STEP,
  findNearMisses,
  type Game,
  type Motion,
  type NearMiss,
  type Plan,
  type Point,
} from "@slalom/sim";

/** A plan, as the server spells it or in numbers. */
export type Angles = readonly (string | number)[];

/** A plan, flown, for drawing. */
export interface Flight extends Evaluation {
  readonly plan: Plan;
  readonly nearMisses: readonly NearMiss[];
}

export interface Moment extends Motion {
  readonly thrust: Point;
  readonly score: number;
  readonly lap: number;
  /** The optional targets that have scored in this lap. */
  readonly taken: readonly number[];
}

export function fly(game: Game, angles: Angles): Flight {
  const plan = angles.map(Number);
  return { ...evaluate(game, plan), plan, nearMisses: findNearMisses(game, plan) };
}

/** The mass after the first `share` of a step. */
export function locate({ steps, plan }: Flight, step: number, share: number): Motion {
  return advance(steps[step - 1] ?? FIRST_STEP, computeThrust(plan[step] ?? 0), share);
}

export function computeMoment(flight: Flight, time: number): Moment {
  const step = Math.max(0, Math.min(Math.floor(time), flight.plan.length - 1));
  const thrust = computeThrust(flight.plan[step] ?? 0);
  const score = flight.visits.filter((visit) => visit.time <= time).length;
  const lap = flight.laps.filter(({ end }) => end !== null && end <= time).length;
  const taken = flight.laps[lap]?.visits.filter((visit) => visit.kind === "optional" && visit.time <= time) ?? [];
  const motion = locate(flight, step, Math.min(time - step, 1));
  return { ...motion, thrust, score, lap: lap + 1, taken: taken.map(({ index }) => index) };
}

const SAMPLES_A_STEP = 10;
/** In field units. Laps lie on top of each other, so among passes this near to each other the nearest in time is meant. */
const SAME_PLACE = 0.25;
const FAR_STEPS = 60;

/** When the flight passes nearest to a point. */
export function findNearestTime(flight: Flight, point: Point, now: number): number {
  const costs = Array.from({ length: flight.plan.length * SAMPLES_A_STEP }, (_, i) => {
    const time = i / SAMPLES_A_STEP;
    const away = distance(locate(flight, Math.floor(time), time % 1).p, point);
    return away + SAME_PLACE * Math.min(1, Math.abs(time - now) / FAR_STEPS);
  });
  return costs.indexOf(Math.min(...costs)) / SAMPLES_A_STEP;
}

/** The SVG path of the first `s` of a step. A quadratic Bézier curve is exactly a parabola. SVG's y points down. */
export function drawArc(flight: Flight, step: number, s = 1): string {
  const { p, v } = locate(flight, step, 0);
  const end = locate(flight, step, s).p;
  const at = (x: number, y: number): string => `${x.toFixed(5)} ${(-y).toFixed(5)}`;
  return `M${at(p.x, p.y)}Q${at(p.x + (v.x * s) / 2, p.y + (v.y * s) / 2)} ${at(end.x, end.y)}`;
}
