/**
 * Hits within one step, solved exactly.
 *
 * With d = target - p, thrust can put the mass on the target at time s just when |d - v s| = s²/2. The difference of
 * the two sides is positive at s = 0, so any later time at which it is negative brackets a root.
 */
const BISECTIONS = 24;

/** The angle of the earliest hit or, with `isLate`, of the one after it, which brakes. NaN where there is none. */
export function computeHitAngle(dx: number, dy: number, vx: number, vy: number, isLate = false): number {
  const speedSquared = vx * vx + vy * vy;
  let inside = Math.min(1, Math.max(0, (dx * vx + dy * vy) / speedSquared));
  if (!isInReach(dx, dy, vx, vy, inside)) inside = 1;
  let outside = isLate ? 1 : 0;
  if (!isInReach(dx, dy, vx, vy, inside) || isInReach(dx, dy, vx, vy, outside)) return Number.NaN;

  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (inside + outside) / 2;
    if (isInReach(dx, dy, vx, vy, middle)) inside = middle;
    else outside = middle;
  }
  return Math.atan2(dy - vy * inside, dx - vx * inside);
}

function isInReach(dx: number, dy: number, vx: number, vy: number, s: number): boolean {
  return (dx - vx * s) ** 2 + (dy - vy * s) ** 2 < (s * s * s * s) / 4;
}
