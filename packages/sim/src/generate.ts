import { BOUND, distance, isInBounds, type Point } from "./game";
import { between, drawUntil, type Random } from "./random";

/** The least distance between two required targets, and the radius around the origin that holds the last one. */
export const REQUIRED_SPACING = 2;
export const LAST_TARGET_RADIUS = 0.5;

const norm = ({ x, y }: Point): number => Math.hypot(x, y);

/** The ten required targets, distributed as the organisers draw them. */
export function generateRequired(random: Random): Point[] {
  const ring = Array.from({ length: 8 }, (_, octant) => mirror(drawInFirstOctant(random), octant));
  const ninth = drawUntil(
    () => drawInSquare(random, BOUND),
    (point) =>
      isInBounds(point.x) &&
      isInBounds(point.y) &&
      norm(point) >= 3 &&
      ring.every((other) => distance(point, other) >= REQUIRED_SPACING),
  );
  const last = drawUntil(
    () => drawInSquare(random, LAST_TARGET_RADIUS),
    (point) => norm(point) < LAST_TARGET_RADIUS,
  );
  return [...[...ring, ninth].sort((a, b) => Math.atan2(a.y, a.x) - Math.atan2(b.y, b.x)), last];
}

/** A uniform point within ±`half` of the origin on both axes. */
export function drawInSquare(random: Random, half: number): Point {
  return { x: between(random, -half, half), y: between(random, -half, half) };
}

/** The offsets keep a point 1 away from the octant's edges, and so 2 away from its neighbours. */
function drawInFirstOctant(random: Random): Point {
  return drawUntil(
    () => {
      const u = between(random, 0, 9 - Math.SQRT2);
      const v = between(random, 0, 9 - Math.SQRT2);
      return { x: Math.max(u, v) + 1 + Math.SQRT2, y: Math.min(u, v) + 1 };
    },
    (point) => norm(point) >= 5 && norm(point) < 10,
  );
}

/** One of the square's eight symmetries, chosen by three bits. */
function mirror({ x, y }: Point, symmetry: number): Point {
  const [u, v] = symmetry & 1 ? [y, x] : [x, y];
  return { x: symmetry & 2 ? -u : u, y: symmetry & 4 ? -v : v };
}
