/** Generated games, in families by where the rivals put their optional targets. */
import {
  BOUND,
  between,
  CONTEST_RADIUS,
  drawInSquare,
  drawUntil,
  type Game,
  generateRequired,
  isLegalOptional,
  MAX_OPTIONAL,
  makeRandom,
  type Point,
  type Random,
} from "@slalom/sim";
import { FAMILY_NAMES, type Family } from "./names";

type Placement = (random: Random) => Point;

function legal(random: Random, place: Placement): Point {
  return drawUntil(() => place(random), isLegalOptional);
}

export const placeInside: Placement = (random) => legal(random, () => drawInSquare(random, BOUND / 2));
export const placeAnywhere: Placement = (random) => legal(random, () => drawInSquare(random, BOUND));
export const placeInCorner: Placement = (random) => {
  const edge = (): number => between(random, 8.5, 9.999) * (random() < 0.5 ? -1 : 1);
  return { x: edge(), y: edge() };
};

function placeNear(centre: Point): Placement {
  return (random) =>
    legal(random, () => {
      const { x, y } = drawInSquare(random, 0.8);
      return { x: centre.x + x, y: centre.y + y };
    });
}

function fill(random: Random, places: readonly Placement[], count = MAX_OPTIONAL): Point[] {
  return Array.from({ length: count }, () => (places[Math.floor(random() * places.length)] ?? placeAnywhere)(random));
}

const FAMILIES: Readonly<Record<Family, (random: Random) => Point[]>> = {
  inner: (random) => fill(random, [placeInside]),
  wide: (random) => fill(random, [placeAnywhere]),
  mixed: (random) => fill(random, [placeInside, placeInside, placeAnywhere, placeInCorner]),
  corner: (random) => fill(random, [placeInCorner]),
  cluster: (random) =>
    fill(
      random,
      [0, 1, 2].map(() => placeNear(legal(random, () => drawInSquare(random, 7)))),
    ),
  few: (random) => fill(random, [placeAnywhere], Math.floor(random() * 7)),
};

export function generateGame(family: Family, random: Random): Game {
  return { radius: CONTEST_RADIUS, required: generateRequired(random), optional: FAMILIES[family](random) };
}

export interface BenchGame {
  readonly name: string;
  readonly family: string;
  readonly game: Game;
  /** The score to compare with, where one is known. */
  readonly par?: number;
}

/** `count` games that take the families in turn. Game i depends on the seed and i alone. */
export function generateGames(count: number, seed: number): BenchGame[] {
  return Array.from({ length: count }, (_, i) => {
    const family = FAMILY_NAMES[i % FAMILY_NAMES.length] ?? "wide";
    return { name: `${family}-${seed}-${i + 1}`, family, game: generateGame(family, makeRandom(seed, i)) };
  });
}
