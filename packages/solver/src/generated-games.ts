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
import { type Family, ORDINARY_FAMILIES } from "./families";

type Placement = (random: Random) => Point;
type Layout = (random: Random, required: readonly Point[]) => Point[];

function legal(random: Random, place: Placement): Point {
  return drawUntil(() => place(random), isLegalOptional);
}

const placeInside: Placement = (random) => legal(random, () => drawInSquare(random, BOUND / 2));
export const placeAnywhere: Placement = (random) => legal(random, () => drawInSquare(random, BOUND));
export const placeInCorner: Placement = (random) => {
  const edge = (): number => between(random, 8.5, 9.999) * (random() < 0.5 ? -1 : 1);
  return { x: edge(), y: edge() };
};

function placeNear(centre: Point, reach: number): Placement {
  return (random) =>
    legal(random, () => {
      const { x, y } = drawInSquare(random, reach);
      return { x: centre.x + x, y: centre.y + y };
    });
}

/** `turns` gives the direction, in whole turns. */
function move({ x, y }: Point, length: number, turns: number): Point {
  return { x: x + length * Math.cos(2 * Math.PI * turns), y: y + length * Math.sin(2 * Math.PI * turns) };
}

/** In any direction from `centre`, at a distance between the two bounds. */
export function placeAround(random: Random, centre: Point, nearest: number, furthest: number): Point {
  return move(centre, between(random, nearest, furthest), random());
}

function repeat<T>(make: (index: number) => T, count = MAX_OPTIONAL): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function fill(random: Random, places: readonly Placement[], count = MAX_OPTIONAL): Point[] {
  return repeat(() => (places[Math.floor(random() * places.length)] ?? placeAnywhere)(random), count);
}

const drawSpot: Placement = (random) => legal(random, () => drawInSquare(random, 8));
/** From nearly one radius, where two discs overlap by half, to five radii. */
const drawSpacing = (random: Random): number => between(random, 0.012, 0.05);

/** A required target that may have neighbours. The last one may not, since it lies too near the origin. */
export function pickRequired(random: Random, required: readonly Point[]): Point {
  return required[Math.floor(random() * (required.length - 1))] ?? drawSpot(random);
}

function layCircle(random: Random, centre: Point, radius: number): Point[] {
  const first = random();
  return repeat((i) => move(centre, radius, first + i / MAX_OPTIONAL));
}

function layLattice(columns: number): Layout {
  return (random) => {
    const corner = drawSpot(random);
    const spacing = drawSpacing(random);
    const turns = random();
    return repeat((i) =>
      move(move(corner, spacing * (i % columns), turns), spacing * Math.floor(i / columns), turns + 0.25),
    );
  };
}

/** Groups of `size` targets, each of which `layGroup` places. The last group may be smaller. */
function layGroups(size: number, layGroup: () => Point[]): Point[] {
  return repeat(layGroup, Math.ceil(MAX_OPTIONAL / size))
    .flat()
    .slice(0, MAX_OPTIONAL);
}

function layBeside(nearest: number, furthest: number): Layout {
  return (random, required) =>
    repeat((i) => placeAround(random, required[i % (required.length - 1)] ?? drawSpot(random), nearest, furthest));
}

const LAYOUTS: Readonly<Record<Family, Layout>> = {
  inner: (random) => fill(random, [placeInside]),
  wide: (random) => fill(random, [placeAnywhere]),
  mixed: (random) => fill(random, [placeInside, placeInside, placeAnywhere, placeInCorner]),
  corner: (random) => fill(random, [placeInCorner]),
  cluster: (random) => {
    const drawCentre = (): Point => legal(random, () => drawInSquare(random, 7));
    const places = repeat(() => placeNear(drawCentre(), 0.8), 3);
    return fill(random, places);
  },
  few: (random) => fill(random, [placeAnywhere], Math.floor(random() * 7)),

  row: layLattice(MAX_OPTIONAL),
  grid: layLattice(3),
  blob: (random) => fill(random, [placeNear(drawSpot(random), between(random, 0.03, 0.06))]),
  swarm: (random) => fill(random, [placeNear(drawSpot(random), between(random, 0.08, 0.3))]),
  ring: (random, required) => layCircle(random, pickRequired(random, required), drawSpacing(random)),
  arc: (random) => layCircle(random, drawSpot(random), between(random, 0.04, 0.2)),
  pairs: (random) =>
    layGroups(2, () => {
      const first = drawSpot(random);
      return [first, placeAround(random, first, 0.02, 0.05)];
    }),
  triples: (random) => layGroups(3, () => fill(random, [placeNear(drawSpot(random), 0.03)], 3)),
  /** Several targets lie exactly on top of each other, at each of four close spots. */
  stacks: (random) => {
    const spots = fill(random, [placeNear(drawSpot(random), 0.04)], 4);
    return repeat((i) => spots[i % spots.length] ?? drawSpot(random));
  },
  /** Three targets surround each of a few required ones. */
  moons: (random, required) =>
    layGroups(3, () => {
      const centre = pickRequired(random, required);
      return repeat(() => placeAround(random, centre, 0.012, 0.05), 3);
    }),
  beside: layBeside(0.02, 0.05),
  tight: layBeside(0.018, 0.022),
};

export function generateGame(family: Family, random: Random): Game {
  const required = generateRequired(random);
  const lay = (): Point[] => LAYOUTS[family](random, required);
  return { radius: CONTEST_RADIUS, required, optional: drawUntil(lay, (targets) => targets.every(isLegalOptional)) };
}

export interface BenchGame {
  readonly name: string;
  readonly family: string;
  readonly game: Game;
  /** The score to compare with, where one is known. */
  readonly par?: number;
}

/** `count` games that take the families in turn. Game i depends on the seed, i and its family alone. */
export function generateGames(
  count: number,
  seed: number,
  families: readonly Family[] = ORDINARY_FAMILIES,
): BenchGame[] {
  return Array.from({ length: count }, (_, i) => {
    const family = families[i % families.length] ?? "wide";
    return { name: `${family}-${seed}-${i + 1}`, family, game: generateGame(family, makeRandom(seed, i)) };
  });
}
