/** Finds where a flight passes close to a target that would have scored, but not close enough. */
import { evaluate, FIRST_STEP } from "./evaluate";
import { distance, type Game, listTargets, nameOfTarget, type Plan, type Point, type Target } from "./game";
import { advance, computeThrust } from "./motion";
import { isInReach, visitTimes } from "./visits";

/** A pass within this many radii was probably aimed at the target. A wider circle would catch passes by chance. */
const NEAR_RADII = 10;

export interface NearMiss extends Pick<Target, "kind" | "index"> {
  /** The moment of the closest approach, in steps since the start. */
  readonly time: number;
  /** The step that holds this moment, from 1. */
  readonly step: number;
  /** Where the mass was then, and how far that is from the target. */
  readonly at: Point;
  readonly distance: number;
}

/** In the order of time. A required target counts while it is the next one, and an optional one in a lap that goes without it. */
export function findNearMisses(game: Game, plan: Plan): NearMiss[] {
  const { steps, visits, laps } = evaluate(game, plan);
  const reach = NEAR_RADII * game.radius;

  /** The closest moment of each pass. Moments less than a step apart belong to the same pass. */
  function findPasses({ kind, index, ...target }: Target): NearMiss[] {
    const passes: NearMiss[] = [];
    for (const [start, angle] of plan.entries()) {
      const from = steps[start - 1] ?? FIRST_STEP;
      if (!isInReach(from, target, reach)) continue;
      const thrust = computeThrust(angle);
      for (const share of visitTimes(from, thrust, target, reach)) {
        const at = advance(from, thrust, share).p;
        const pass = { kind, index, time: start + share, step: start + 1, at, distance: distance(at, target) };
        const last = passes.at(-1);
        if (!last || pass.time - last.time > 1) passes.push(pass);
        else if (pass.distance < last.distance) passes[passes.length - 1] = pass;
      }
    }
    return passes;
  }

  function wouldHaveScored({ kind, index, time }: NearMiss): boolean {
    if (kind === "required") {
      const earlier = visits.filter((visit) => visit.kind === kind && visit.time < time);
      return earlier.length % game.required.length === index;
    }
    const lap = laps.find(({ end }) => end === null || time <= end);
    return !lap?.visits.some((visit) => visit.kind === kind && visit.index === index);
  }

  return listTargets(game)
    .flatMap(findPasses)
    .filter((pass) => pass.distance > game.radius && wouldHaveScored(pass))
    .sort((a, b) => a.time - b.time);
}

/** Such as "missed required target 8 by 0.018 in step 94". */
export function describeNearMiss({ kind, index, distance, step }: NearMiss): string {
  // Rounded to 0.010, a miss would seem to be within the contest's radius.
  const shown = distance < 0.0105 ? distance.toPrecision(3) : distance.toFixed(3);
  return `missed ${kind} target ${nameOfTarget(kind, index)} by ${shown} in step ${step}`;
}
