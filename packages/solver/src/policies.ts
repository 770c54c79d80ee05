/** Where to put our optional target. Everyone gets the same target, so a policy can only make the game harder or easier. */
import { between, drawUntil, isLegalOptional, type Point, type Random } from "@slalom/sim";
import { placeAnywhere, placeInCorner } from "./generated-games";
import type { PolicyName } from "./names";

type Policy = (random: Random, required: readonly Point[]) => Point;

function placeAround(centre: Point, radius: number, random: Random): Point {
  const angle = between(random, 0, 2 * Math.PI);
  return { x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle) };
}

const POLICIES: Readonly<Record<PolicyName, Policy>> = {
  random: placeAnywhere,
  /** A long detour, which makes skipping it a real choice. */
  corner: placeInCorner,
  /** Within reach of many legs, which makes the order hard. */
  centre: (random) => placeAround({ x: 0, y: 0 }, between(random, 1, 3), random),
  /** So near a required target that taking both in one pass needs exact steering. */
  beside: (random, required) =>
    placeAround(
      required[Math.floor(random() * required.length)] ?? placeAnywhere(random),
      between(random, 0.3, 0.8),
      random,
    ),
};

export function chooseOptional(policy: PolicyName, required: readonly Point[], random: Random): Point {
  let tries = 0;
  // A server with other required targets may leave a policy no legal place.
  return drawUntil(() => POLICIES[tries++ < 100 ? policy : "random"](random, required), isLegalOptional);
}
