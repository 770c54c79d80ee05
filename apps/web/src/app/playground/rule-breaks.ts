import {
  CONTEST_RADIUS,
  distance,
  type Game,
  isLegalOptional,
  LAST_TARGET_RADIUS,
  MAX_REQUIRED,
  nameOfTarget,
  REQUIRED_SPACING,
} from "@slalom/sim";

/** Why the contest would never set this game, a phrase each. */
export function listRuleBreaks({ radius, required, optional }: Game): string[] {
  const last = required.at(-1);
  return [
    ...optional.map(
      (target, i) =>
        !isLegalOptional(target) && `optional target ${nameOfTarget("optional", i)} is nearer than 1 to the origin`,
    ),
    ...required.flatMap((a, i) =>
      required
        .slice(0, i)
        .map(
          (b, j) =>
            distance(a, b) < REQUIRED_SPACING &&
            `required targets ${j + 1} and ${i + 1} are nearer than ${REQUIRED_SPACING} to each other`,
        ),
    ),
    !!last &&
      Math.hypot(last.x, last.y) >= LAST_TARGET_RADIUS &&
      `the last required target is not within ${LAST_TARGET_RADIUS} of the origin`,
    required.length !== MAX_REQUIRED && `it does not have ${MAX_REQUIRED} required targets`,
    radius !== CONTEST_RADIUS && `its radius is not ${CONTEST_RADIUS}`,
  ].filter((phrase) => phrase !== false);
}
