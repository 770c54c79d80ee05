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
  type Step,
} from "@slalom/sim";

/** A plan, flown, for drawing. */
export interface Flight extends Evaluation {
  readonly plan: Plan;
  readonly nearMisses: readonly NearMiss[];
}

export interface Moment extends Motion {
  readonly thrust: Point;
  readonly score: number;
  readonly lap: number;
  /** The target that scores next, if any does. */
  readonly next: Point | undefined;
  /** The optional targets that have scored in this lap. */
  readonly taken: readonly number[];
}

export function fly(game: Game, angles: readonly (string | number)[]): Flight {
  const plan = angles.map(Number);
  return { ...evaluate(game, plan), plan, nearMisses: findNearMisses(game, plan) };
}

export function getStart(flight: Flight, step: number): Step {
  return flight.steps[step - 1] ?? FIRST_STEP;
}

export function computeMoment(game: Game, flight: Flight, time: number): Moment {
  const step = Math.max(0, Math.min(Math.floor(time), flight.plan.length - 1));
  const thrust = computeThrust(flight.plan[step] ?? 0);
  const score = flight.visits.filter((visit) => visit.time <= time).length;
  const next = flight.visits[score];
  const lap = flight.laps.filter(({ end }) => end !== null && end <= time).length;
  const taken = flight.laps[lap]?.visits.filter((visit) => visit.kind === "optional" && visit.time <= time) ?? [];
  return {
    ...advance(getStart(flight, step), thrust, Math.min(time - step, 1)),
    ...{ thrust, score, lap: lap + 1 },
    next: next && game[next.kind][next.index],
    taken: taken.map(({ index }) => index),
  };
}

const SAMPLES_A_STEP = 10;
/** In field units. Laps lie on top of each other, so among passes this near to each other the nearest in time is meant. */
const SAME_PLACE = 0.25;
const FAR_STEPS = 60;

/** When the flight passes nearest to a point. */
export function findNearestTime(flight: Flight, point: Point, now: number): number {
  const samples = flight.plan.flatMap((angle, step) =>
    Array.from({ length: SAMPLES_A_STEP }, (_, i) => {
      const s = i / SAMPLES_A_STEP;
      const away = distance(advance(getStart(flight, step), computeThrust(angle), s).p, point);
      return { time: step + s, cost: away + SAME_PLACE * Math.min(1, Math.abs(step + s - now) / FAR_STEPS) };
    }),
  );
  return samples.reduce((best, sample) => (sample.cost < best.cost ? sample : best), { time: now, cost: Infinity })
    .time;
}

/** The SVG path of the first `s` of a step. A quadratic Bézier curve is exactly a parabola. SVG's y points down. */
export function drawArc(flight: Flight, step: number, s = 1): string {
  const from = getStart(flight, step);
  const { p, v } = from;
  const end = advance(from, computeThrust(flight.plan[step] ?? 0), s).p;
  const at = (x: number, y: number): string => `${x.toFixed(5)} ${(-y).toFixed(5)}`;
  return `M${at(p.x, p.y)}Q${at(p.x + (v.x * s) / 2, p.y + (v.y * s) / 2)} ${at(end.x, end.y)}`;
}
