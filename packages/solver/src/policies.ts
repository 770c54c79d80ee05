/** Where to put our optional target. Everyone gets the same target, so a policy can only make the game harder or easier. */
import { drawUntil, isLegalOptional, type Point, type Random } from "@slalom/sim";
import { pickRequired, placeAnywhere, placeAround, placeInCorner } from "./generated-games";
import type { PolicyName } from "./names";

type Policy = (random: Random, required: readonly Point[]) => Point;

const POLICIES: Readonly<Record<PolicyName, Policy>> = {
  random: placeAnywhere,
  /** A long detour, which makes skipping it a real choice. */
  corner: placeInCorner,
  /** Within reach of many legs, which makes the order hard. */
  centre: (random) => placeAround(random, { x: 0, y: 0 }, 1, 3),
  /** So near a required target that taking both in one pass needs exact steering. */
  beside: (random, required) => placeAround(random, pickRequired(random, required), 0.3, 0.8),
  /** A few radii from a required target, so that taking both in one pass fixes the heading there. */
  crowd: (random, required) => placeAround(random, pickRequired(random, required), 0.025, 0.05),
};

export function chooseOptional(policy: PolicyName, required: readonly Point[], random: Random): Point {
  let tries = 0;
  // A server with other required targets may leave a policy no legal place.
  return drawUntil(() => POLICIES[tries++ < 100 ? policy : "random"](random, required), isLegalOptional);
}
