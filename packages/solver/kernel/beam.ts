/**
 * A beam search over the order of the gates, in which every runner flies real steps.
 *
 * Each layer foresees all the moves of all runners, and flies the most promising. A runner that heads for the end of
 * its lap waits until all do, so that the runners of one layer are always priced by comparable tables.
 */

import { LAP_START, MAX_OPTIONAL } from "./gates";
import { isTimeUp } from "./host";
import { FINISH, fly, foresee, lookAhead, Move } from "./move";
import { MAX_HITS, MAX_STEPS } from "./path";
import { Queue } from "./queue";
import { MAX_WIDTH, Runner, RunnerSet } from "./runner";
import { NO_GOAL, Table } from "./table";
import { ENDING_TABLES, ending, midGameTable, reward } from "./table-cache";
import { isTrailFull, rewindTrail, trailSize } from "./trail";

const MAX_MOVES = MAX_WIDTH * (MAX_OPTIONAL + 1);
/** More than one, since an ending that is not the fastest may still win the tie. */
const MAX_FINISHERS = 8;
/** A runner this many steps behind the best has not been seen to catch up. */
const HOPELESS: f32 = 3;
/** In a tight cluster, dozens of moves in a row can fail. */
const RESCUE_MOVES = 200;
/** The last four gates, at five bits each. */
const RECENT_GATES = (1 << 20) - 1;
const SLOT_BITS = 12;
const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

let running = new RunnerSet(MAX_WIDTH);
let flown = new RunnerSet(MAX_WIDTH);
export let waiting = new RunnerSet(MAX_WIDTH);
export const finishers = new RunnerSet(MAX_FINISHERS);
const saved = new RunnerSet(MAX_WIDTH);
let savedTrail = 0;

const moves = new StaticArray<Move>(MAX_MOVES);
for (let i = 0; i < MAX_MOVES; i++) moves[i] = new Move();
const ranking = new Queue(MAX_WIDTH);
const agenda = new Queue(MAX_MOVES);
const scout = new Runner();

let goal = NO_GOAL;
/** This lap's tables, by the points that a runner banked before it. */
const tables = new StaticArray<Table | null>(NO_GOAL);
const isSlotTaken = new StaticArray<bool>(1 << SLOT_BITS);

export function clearBeam(): void {
  waiting.size = 0;
  finishers.size = 0;
  rewindTrail(0);
}

/** Remembers the waiting runners, so that several endings can be tried from them. */
export function saveBeam(): void {
  saved.copy(waiting);
  savedTrail = trailSize;
}

export function restoreBeam(): void {
  waiting.copy(saved);
  finishers.size = 0;
  rewindTrail(savedTrail);
}

/**
 * Starts the waiting runners on a lap. With NO_GOAL it is a lap in mid-game. Otherwise runners finish at `newGoal`
 * points, and only those that banked one of the `numTables` most promising numbers of points go on.
 */
export function startLap(newGoal: i32, numTables: i32): void {
  goal = newGoal;
  const runners = running;
  running = waiting;
  waiting = runners;
  waiting.size = 0;

  tables.fill(goal === NO_GOAL ? midGameTable : null);
  numTables = min(numTables, ENDING_TABLES);
  rankRunners();
  const limit = ranking.leastKey() + HOPELESS;
  while (ranking.size > 0 && ranking.leastKey() < limit && numTables > 0) {
    const banked = running.at(ranking.pop()).banked;
    if (banked >= goal || tables[banked]) continue;
    tables[banked] = ending(goal - banked);
    numTables--;
  }
}

/**
 * Flies the `width` most promising moves, and more if they all fail. Returns how many, which is 0 once the lap is over.
 * A move is tried again, shaken, once the untried moves look worse by `retryHandicap`. Runners are told apart by the
 * time of their last hit, in units of `phase` steps.
 */
export function runLayer(width: i32, retryHandicap: f32, phase: f64): i32 {
  foreseeMoves(phase);
  flown.size = 0;
  let numFlown = 0;
  let hasSurvivor = false;
  let limit: f32 = finishers.size > 0 ? finishers.best().value + HOPELESS : Infinity;
  for (; numFlown < width || (!hasSurvivor && numFlown < width + RESCUE_MOVES); numFlown++) {
    if (agenda.size === 0 || agenda.leastKey() >= limit || ((numFlown & 31) === 0 && isTimeUp())) break;
    const priority = agenda.leastKey();
    const index = agenda.pop();
    const move = moves[index];
    const parent = running.at(move.runner);
    scout.copy(parent);
    if (fly(scout, tableOf(parent), move, limit - handicap(parent))) {
      scout.value += handicap(parent);
      (move.after === FINISH ? finishers : scout.progress === LAP_START ? waiting : flown).add(scout);
      hasSurvivor = true;
      limit = min(limit, scout.value + HOPELESS);
    }
    move.attempts++;
    agenda.push(index, priority + retryHandicap * <f32>move.attempts);
  }
  const runners = running;
  running = flown;
  flown = runners;
  return numFlown;
}

function foreseeMoves(phase: f64): void {
  agenda.size = 0;
  isSlotTaken.fill(false);
  rankRunners();
  while (ranking.size > 0 && !isTrailFull()) {
    const index = ranking.pop();
    const runner = running.at(index);
    if (!canGoOn(runner) || !isFirstOfDuplicates(runner, phase)) continue;
    runner.slide(runner.window);
    lookAhead(runner);
    if (runner.points() >= goal) {
      addMove(index, FINISH);
      continue;
    }
    for (let open = tableOf(runner).openGates(runner.progress); open; open &= open - 1) addMove(index, ctz(open));
  }
}

function addMove(index: i32, after: i32): void {
  const runner = running.at(index);
  const move = moves[agenda.size];
  move.runner = index;
  move.after = after;
  move.attempts = 0;
  foresee(runner, tableOf(runner), move);
  if (isFinite(move.value)) agenda.push(agenda.size, move.value + handicap(runner));
}

function rankRunners(): void {
  ranking.size = 0;
  for (let i = 0; i < running.size; i++) ranking.push(i, running.at(i).value);
}

function canGoOn(runner: Runner): bool {
  const hasRoom =
    runner.offset + runner.window.maxSteps * 2 < MAX_STEPS &&
    runner.numFrozenHits + runner.window.maxHits * 2 < MAX_HITS;
  return hasRoom && runner.points() < NO_GOAL && (runner.points() >= goal || tables[runner.banked] !== null);
}

function tableOf(runner: Runner): Table {
  const table = tables[runner.banked];
  return table ? table : midGameTable;
}

/** The mid-game table knows only this lap's points, so earlier laps' points are credited here. */
function handicap(runner: Runner): f32 {
  return goal === NO_GOAL ? -reward * <f32>runner.banked : 0;
}

/**
 * Runners are duplicates if they have the same points, the same latest gates and about the same time. Only the best one
 * goes on, or the beam would fill with flights that differ only in a past that no longer matters. Time counts since a
 * tight cluster is quick only at some fractions of a step, so the earlier runner is not always the better.
 */
function isFirstOfDuplicates(runner: Runner, phase: f64): bool {
  const key =
    ((<u64>(runner.elapsed() / phase)) << 52) |
    ((<u64>(runner.recent & RECENT_GATES)) << 32) |
    ((<u64>runner.banked) << 20) |
    runner.progress;
  // Fibonacci hashing. A rare collision only costs a runner.
  const slot = <i32>((key * GOLDEN_RATIO) >> (64 - SLOT_BITS));
  const isFirst = !isSlotTaken[slot];
  isSlotTaken[slot] = true;
  return isFirst;
}
