/** Newton's method on long stretches of the route: to hurry a hit, and to add a piece of another flight. */

import { chooseLapEnd, exit, REAL_PER_SPLINE, valueAt } from "./exit";
import { isTimeUp } from "./host";
import { Bowl } from "./leg";
import { closeGap, descend, stiffen, stiffenMisses, tuneSprings } from "./newton";
import { MAX_HITS, MAX_STEPS, Path } from "./path";
import { route } from "./route";

const MAX_ROUNDS = 8;
/** A hit that is still this many steps late after the first round will not make it. */
const TOO_LATE = 0.01;
/** A flight bends from this many steps before the point where a lap is added to it. */
const RUN_UP_STEPS = 10;

const TIE_ROUNDS = 14;
/** Each round aims this much deeper into the discs, to be done. */
const GRAZE_STEP = 0.004;

const tail = new Path(MAX_STEPS, MAX_HITS);
const donor = new Path(MAX_STEPS, MAX_HITS);
const freeExit = new Bowl();

/**
 * Bends the route from `firstStep` on, until every hit is inside its gate and on time. Returns whether that worked.
 * Each spring is aimed at `graze` of its radius: both ways for `tuningRounds`, and after that only by stiffening.
 */
export function bendTail(firstStep: i32, graze: f64, tuningRounds: i32): bool {
  cutTail(firstStep);
  for (let round = 0; round < TIE_ROUNDS && !isTimeUp(); round++) {
    if (round > tuningRounds) stiffenMisses(tail, graze - GRAZE_STEP * round);
    else if (round > 0) tuneSprings(tail, graze);
    descend(tail, freeExit);
    const lateness = tailLateness();
    if (lateness > TOO_LATE) return false;
    if (lateness > 0 || !tail.holds()) continue;
    keepTail(firstStep);
    return true;
  }
  return false;
}

/** Remembers the route for `appendDonor`. */
export function keepAsDonor(): void {
  donor.copy(route, 0, 0);
}

/**
 * Goes on from the route's last hit as the donor does from its hit `index` on the same gate, a whole number of steps
 * earlier or later. Returns whether every gate is then hit, with a value under `limit`: that at the lap's end or, for a
 * donor that ends the game, the time of the last hit.
 */
export function appendDonor(index: i32, isEnding: bool, limit: f64): bool {
  const firstStep = max(0, route.numSteps - RUN_UP_STEPS);
  const donorStep = route.numSteps - <i32>nearest(route.lastHit().time - donor.hit(index).time);
  const fits =
    route.numSteps + donor.numSteps - donorStep < MAX_STEPS && route.numHits + donor.numHits - index < MAX_HITS;
  if (!fits || donorStep < 0 || donorStep >= donor.numSteps) return false;
  cutTail(firstStep);
  tail.append(donor, donorStep, index + 1);
  chooseEnd(isEnding);
  if (!closeGap(tail, exit)) return false;
  for (let round = 0; ; round++) {
    descend(tail, exit);
    chooseEnd(isEnding);
    if (!(REAL_PER_SPLINE * valueAt(tail.lastHit(), firstStep) < limit) || round === MAX_ROUNDS) return false;
    if (tail.holds()) break;
    stiffen(tail, round);
  }
  keepTail(firstStep);
  return true;
}

function chooseEnd(isEnding: bool): void {
  const hit = tail.lastHit();
  if (isEnding) exit.set(0, 0, 0, 0);
  else chooseLapEnd(hit);
}

function cutTail(firstStep: i32): void {
  route.fitSteps();
  tail.copy(route, firstStep, route.hitsWithin(firstStep));
}

function keepTail(firstStep: i32): void {
  route.numHits = route.hitsWithin(firstStep);
  route.numSteps = firstStep;
  for (let i = 0; i < tail.numSteps; i++) route.addStep(tail.step(i).ax, tail.step(i).ay);
  for (let k = 0; k < tail.numHits; k++)
    route.addHit(tail.hit(k).gate, tail.hit(k).time + firstStep, tail.hit(k).stiffness);
}

function tailLateness(): f64 {
  let worst: f64 = 0;
  for (let k = 0; k < tail.numHits; k++)
    if (tail.hit(k).due > 0) worst = max(worst, tail.hit(k).time - tail.hit(k).due);
  return worst;
}
