/**
 * When one step visits one target.
 *
 * With d = p - target, half the derivative of the squared distance at time s is the cubic
 *
 *     f(s) = d·v + (v·v + d·a) s + 3/2 (v·a) s² + 1/2 s³
 *
 * and the distance has a local minimum wherever f rises through zero. The cubic's turning points split the step into
 * at most two rising stretches, and bisection finds the root in each. The closed formula for the roots would be
 * shorter, but loses five digits where two roots are close.
 */
import type { Point } from "./game";
import { advance, type Motion } from "./motion";

const BISECTIONS = 52;

/** Rules out most targets at little cost: the arc never strays further than 1/2 from the line that it would coast along. */
export function isInReach({ p, v }: Motion, target: Point, radius: number): boolean {
  const reach = 0.5 + radius;
  return (
    Math.abs(p.x - target.x + v.x / 2) <= Math.abs(v.x) / 2 + reach &&
    Math.abs(p.y - target.y + v.y / 2) <= Math.abs(v.y) / 2 + reach
  );
}

/** The times in (0, 1], ascending, at which the step that starts at `from` under thrust `a` visits `target`. */
export function visitTimes(from: Motion, a: Point, target: Point, radius: number): readonly number[] {
  const { p, v } = from;
  const dx = p.x - target.x;
  const dy = p.y - target.y;
  const minima = risingRoots(
    dx * v.x + dy * v.y,
    v.x * v.x + v.y * v.y + dx * a.x + dy * a.y,
    1.5 * (v.x * a.x + v.y * a.y),
  );
  return [...minima, 1].filter((s) => {
    const at = advance(from, a, s).p;
    return (at.x - target.x) ** 2 + (at.y - target.y) ** 2 <= radius * radius;
  });
}

/** Where c0 + c1 s + c2 s² + s³/2 rises through zero, strictly between 0 and 1. */
function risingRoots(c0: number, c1: number, c2: number): number[] {
  const f = (s: number): number => c0 + s * (c1 + s * (c2 + s / 2));
  const discriminant = c2 * c2 - 1.5 * c1;
  if (discriminant <= 0) return bisect(f, 0, 1);

  const peak = (-c2 - Math.sqrt(discriminant)) / 1.5;
  const trough = (-c2 + Math.sqrt(discriminant)) / 1.5;
  return [...bisect(f, 0, Math.min(peak, 1)), ...bisect(f, Math.max(trough, 0), 1)];
}

function bisect(f: (s: number) => number, from: number, to: number): number[] {
  if (!(from < to && f(from) < 0 && f(to) > 0)) return [];
  let low = from;
  let high = to;
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    if (f(middle) < 0) low = middle;
    else high = middle;
  }
  return high < 1 ? [high] : [];
}
