import type { Game, Plan, TargetKind } from "./game";
import { AT_REST, advance, computeThrust, type Motion } from "./motion";
import { isInReach, visitTimes } from "./visits";

/** Where a plan stands at the end of a step. */
export interface Step extends Motion {
  readonly score: number;
  /** Index of the required target that scores next. */
  readonly nextRequired: number;
  /** Bit i is set once optional target i has scored in this lap. */
  readonly takenOptional: number;
}

/** A visit that scored. */
export interface Visit {
  readonly kind: TargetKind;
  readonly index: number;
  /** Steps since the start, so a visit during the first step is in (0, 1]. */
  readonly time: number;
}

export interface Lap {
  readonly start: number;
  /** Null for the lap that the plan ends in. */
  readonly end: number | null;
  readonly visits: readonly Visit[];
}

export interface Evaluation {
  readonly score: number;
  /** Entry i is time i + 1. */
  readonly steps: readonly Step[];
  readonly visits: readonly Visit[];
  readonly laps: readonly Lap[];
}

export const FIRST_STEP: Step = { ...AT_REST, score: 0, nextRequired: 0, takenOptional: 0 };

/** Scores a plan of any length as the organisers' evaluator does. */
export function evaluate(game: Game, plan: Plan): Evaluation {
  const visits: Visit[] = [];
  let step = FIRST_STEP;
  const steps = plan.map((angle, start) => {
    step = playStep(game, step, angle, (visit) => visits.push({ ...visit, time: start + visit.time }));
    return step;
  });
  return { score: step.score, steps, visits, laps: splitLaps(game, visits) };
}

/** Plays one step. `onVisit` gets the visits that score, in order, timed from the step's start. */
export function playStep(game: Game, from: Step, angle: number, onVisit?: (visit: Visit) => void): Step {
  const a = computeThrust(angle);
  const passes: Visit[] = [];
  game.optional.forEach((target, index) => {
    if (!isInReach(from, target, game.radius)) return;
    for (const time of visitTimes(from, a, target, game.radius)) passes.push({ kind: "optional", index, time });
  });

  let { score, nextRequired, takenOptional } = from;
  for (let after = 0; ; ) {
    const target = game.required[nextRequired];
    if (!target || !isInReach(from, target, game.radius)) break;
    const time = visitTimes(from, a, target, game.radius).find((s) => s > after);
    if (time === undefined) break;
    passes.push({ kind: "required", index: nextRequired, time });
    nextRequired = (nextRequired + 1) % game.required.length;
    after = time;
  }

  // The sort is stable, so an optional visit at the very moment that a lap ends stays in that lap.
  if (passes.length > 1) passes.sort((x, y) => x.time - y.time);
  for (const pass of passes) {
    if (pass.kind === "optional") {
      if (takenOptional & (1 << pass.index)) continue;
      takenOptional |= 1 << pass.index;
    } else if (endsLap(game, pass)) {
      takenOptional = 0;
    }
    score++;
    onVisit?.(pass);
  }
  const { p, v } = advance(from, a);
  return { p, v, score, nextRequired, takenOptional };
}

function endsLap(game: Game, visit: Visit): boolean {
  return visit.kind === "required" && visit.index === game.required.length - 1;
}

function splitLaps(game: Game, visits: readonly Visit[]): Lap[] {
  const laps: Lap[] = [];
  let start = 0;
  let current: Visit[] = [];
  for (const visit of visits) {
    current.push(visit);
    if (!endsLap(game, visit)) continue;
    laps.push({ start, end: visit.time, visits: current });
    start = visit.time;
    current = [];
  }
  return current.length > 0 ? [...laps, { start, end: null, visits: current }] : laps;
}

/** The indices of the optional targets that did not score in a lap. */
export function skippedIn(game: Game, lap: Lap): number[] {
  return [...game.optional.keys()].filter(
    (i) => !lap.visits.some(({ kind, index }) => kind === "optional" && index === i),
  );
}
