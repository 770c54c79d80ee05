import { FIRST_STEP, PLAN_LENGTH, playStep } from "@slalom/sim";
import type { Planner } from "../planner";

/** Aiming from where the mass will be this many steps on keeps it from orbiting for ever. */
const LEAD = 0.8;

/** Steers straight at the next required target, as a first attempt would, and scores when it is lucky. */
export const sample: Planner = ({ game, offer, peers }) => {
  if (peers.index > 0) return;
  const angles: number[] = [];
  for (let step = FIRST_STEP; angles.length < PLAN_LENGTH; ) {
    const target = game.required[step.nextRequired] ?? step.p;
    const angle = Math.atan2(target.y - step.p.y - LEAD * step.v.y, target.x - step.p.x - LEAD * step.v.x);
    angles.push(angle);
    step = playStep(game, step, angle);
  }
  offer(angles);
};
