import { AT_REST, advance, computeThrust, PLAN_LENGTH } from "@slalom/sim";
import type { Planner } from "../planner";
import { computeHitAngle } from "./exact-hit";
import { getStop, makeTour } from "./tour";

/** The share of full thrust that braking counts on. The rest corrects the course. */
const BRAKING = 0.5;

/** Reliable and slow: heads for each target no faster than it could stop there, and solves the last step exactly. */
export const stopAndGo: Planner = ({ game, offer, peers }) => {
  if (peers.index > 0) return;
  const tour = makeTour(game);
  const angles: number[] = [];
  for (let motion = AT_REST, stop = 0; angles.length < PLAN_LENGTH; ) {
    const { p, v } = motion;
    const dx = getStop(tour, stop).x - p.x;
    const dy = getStop(tour, stop).y - p.y;
    let angle = computeHitAngle(dx, dy, v.x, v.y, true);
    if (Number.isNaN(angle)) angle = computeHitAngle(dx, dy, v.x, v.y);
    if (Number.isNaN(angle)) {
      const left = { x: dx - v.x, y: dy - v.y };
      const pace = Math.sqrt((2 * BRAKING) / (Math.hypot(left.x, left.y) + 0.5));
      angle = Math.atan2(left.y * pace - v.y, left.x * pace - v.x);
    } else {
      stop++;
    }
    angles.push(angle);
    motion = advance(motion, computeThrust(angle));
  }
  offer(angles);
};
