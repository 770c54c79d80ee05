import type { Point } from "./game";

/** The mass's position and velocity. */
export interface Motion {
  readonly p: Point;
  readonly v: Point;
}

export const AT_REST: Motion = { p: { x: 0, y: 0 }, v: { x: 0, y: 0 } };

export function computeThrust(angle: number): Point {
  return { x: Math.cos(angle), y: Math.sin(angle) };
}

/** The motion after `s` of a step under thrust `a`. The order of the sums is the official one. */
export function advance({ p, v }: Motion, a: Point, s = 1): Motion {
  const half = (s * s) / 2;
  return {
    p: { x: p.x + v.x * s + a.x * half, y: p.y + v.y * s + a.y * half },
    v: { x: v.x + a.x * s, y: v.y + a.y * s },
  };
}
