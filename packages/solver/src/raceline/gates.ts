import { distance, type Game, type Point } from "@slalom/sim";

/** A disc to pass through, which lies inside the disc of every target that it stands for. */
export interface Gate extends Point {
  readonly radius: number;
  readonly points: number;
}

export interface Gates {
  readonly required: readonly Gate[];
  readonly optional: readonly Gate[];
}

/** Targets merge only while their gate keeps this share of the radius. A smaller one takes too stiff a spring. */
const SMALLEST_SHARE = 0.1;
/** A target is crowded if another one lies within this many radii. */
const CROWDED_RADII = 10;

/** The game without its crowded optional targets. */
export function dropCrowdedTargets(game: Game): Game {
  const targets = [...game.required, ...game.optional];
  const isCrowded = (target: Point): boolean =>
    targets.filter((other) => distance(target, other) < CROWDED_RADII * game.radius).length > 1;
  return { ...game, optional: game.optional.filter((target) => !isCrowded(target)) };
}

/** Turns targets into gates. An optional target that one pass can take together with another target joins its gate. */
export function makeGates(game: Game, radius: number): Gates {
  const required = game.required.map((target) => [target]);
  const optional: Point[][] = [];
  for (const target of game.optional) {
    const group = [...required, ...optional].find(
      (members) => makeGate([...members, target], radius).radius >= SMALLEST_SHARE * radius,
    );
    if (group) group.push(target);
    else optional.push([target]);
  }
  return {
    required: required.map((members) => makeGate(members, radius)),
    optional: optional.map((members) => makeGate(members, radius)),
  };
}

function makeGate(members: readonly Point[], radius: number): Gate {
  const middle = (values: number[]): number => (Math.min(...values) + Math.max(...values)) / 2;
  const centre = { x: middle(members.map(({ x }) => x)), y: middle(members.map(({ y }) => y)) };
  const spread = Math.max(...members.map((member) => distance(member, centre)));
  return { ...centre, radius: radius - spread, points: members.length };
}
