/**
 * One move of a runner: fly to the gate that it heads for, and choose the gate after that.
 *
 * `foresee` prices a move with splines alone, in about a microsecond. `fly` solves it with real steps, which takes
 * twenty times as long, and leaves only the legs after the new hit to the table.
 */

import { chooseExit, exit, exitDuration, REAL_PER_SPLINE, valueAt } from "./exit";
import { extend } from "./extend";
import { pass } from "./gates";
import { Bowl, Fan, TIMINGS, Timing, timingOf } from "./leg";
import { descend, stiffen } from "./newton";
import { Runner } from "./runner";
import { all, laneOf, mul, smallest } from "./simd";
import { Table } from "./table";

/** In place of the gate after: the move reaches the goal. */
export const FINISH = -1;

/** A move whose springs have been stiffened this often, and still miss, is out of reach. */
const MAX_ROUNDS = 7;

export class Move {
  runner: i32 = 0;
  /** The gate after the one that the move hits, or FINISH. */
  after: i32 = 0;
  /** The spline's guess of the leg, and of the runner's value after it. */
  duration: f32 = 0;
  vx: f32 = 0;
  vy: f32 = 0;
  value: f32 = 0;
  attempts: i32 = 0;
}

const timing = new Timing();
const arrivals = new Fan();
const fan = new Fan();
const arrival = new Bowl();

/** Prepares `foresee` for a runner: its cost so far at the gate it heads for, at four durations of that leg. */
export function lookAhead(runner: Runner): void {
  timing.set(runner.lastGate(), runner.next, mul(all(runner.duration), f32x4(0.85, 1, 1.18, 1.42)));
  arrivals.carry(runner.arrival, timing);
}

/** Fills in the guesses of a move whose `after` is set. */
export function foresee(runner: Runner, table: Table, move: Move): void {
  let lane = laneOf(arrivals.c, smallest(arrivals.c));
  exit.set(0, 0, 0, 0);
  move.value = smallest(arrivals.c);
  if (move.after !== FINISH) {
    move.value = Infinity;
    const cell = table.cellAt(pass(runner.progress, move.after), move.after);
    for (let i = 0; i < table.size(cell); i++) {
      for (let t = 0; t < TIMINGS; t++) {
        fan.carry(table.bowl(cell, i), timingOf(runner.next, move.after, t));
        if (smallest(fan.c) + smallest(arrivals.c) > move.value) continue;
        for (let j = 0; j < 4; j++) {
          arrivals.extract(j, arrival);
          const totals = fan.meet(arrival);
          if (!(smallest(totals) < move.value)) continue;
          move.value = smallest(totals);
          lane = j;
          fan.extract(laneOf(totals, move.value), exit);
        }
      }
    }
  }
  arrivals.extract(lane, arrival);
  move.duration = timing.durationAt(lane);
  move.vx = (arrival.q * arrival.mx + exit.q * exit.mx) / (arrival.q + exit.q);
  move.vy = (arrival.q * arrival.my + exit.q * exit.my) / (arrival.q + exit.q);
}

/** Makes the move with `runner`, a copy of the one that it was foreseen for. Returns whether it hit every gate. */
export function fly(runner: Runner, table: Table, move: Move, limit: f32): bool {
  const path = runner.window;
  const gate = runner.next;
  if (!extend(path, runner.lastGate(), gate, move.duration, move.vx, move.vy, move.attempts)) return false;

  exit.set(0, 0, 0, 0);
  const cell = move.after === FINISH ? 0 : table.cellAt(pass(runner.progress, move.after), move.after);
  if (move.after !== FINISH) chooseExit(table, cell, gate, move.after, move.vx, move.vy);
  for (let round = 0; ; round++) {
    descend(path, exit);
    if (move.after !== FINISH) chooseExit(table, cell, gate, move.after, path.lastHit().vx, path.lastHit().vy);
    // Stiffer springs only add to the value, so a move that is too slow already can be given up.
    runner.value = valueAt(path.lastHit(), runner.offset);
    if (path.holds()) break;
    if (round === MAX_ROUNDS || runner.value > limit) return false;
    stiffen(path, round);
  }

  fitArrival(
    runner,
    arrivalStiffness(runner, <f32>(path.lastHit().time - (path.numHits > 1 ? path.hit(path.numHits - 2).time : 0))),
  );
  if (move.after !== FINISH) runner.headFor(move.after);
  return isFinite(runner.value);
}

/** At the optimum the slopes of the cost so far and of the cost to go cancel, which places the former's centre. */
export function fitArrival(runner: Runner, q: f32): void {
  const hit = runner.window.lastHit();
  const dx = (exit.q / q) * (<f32>hit.vx - exit.mx);
  const dy = (exit.q / q) * (<f32>hit.vy - exit.my);
  const elapsed = <f32>(runner.elapsed() / REAL_PER_SPLINE);
  runner.arrival.set(elapsed - q * (dx * dx + dy * dy), q, <f32>hit.vx + dx, <f32>hit.vy + dy);
  runner.duration = exitDuration;
}

function arrivalStiffness(runner: Runner, duration: f32): f32 {
  const spread: f32 = 4 * runner.arrival.q * duration + 3;
  return spread / ((spread + 1) * duration);
}
