/** Keeps the tables of one game: one for a lap in mid-game, and a few for last laps with different goals. */

import { MAX_BOWLS, PLANNER_BOWLS, setProbes } from "./envelope";
import { gatePoints, MAX_LAP_POINTS, startGate } from "./gates";
import { drawNoise, muteNoise } from "./leg";
import { NO_GOAL, Table } from "./table";

/** A last lap may run this many points into a further lap and still be priced exactly. Such tables are tiny. */
const DASH_POINTS = 4;
/** Tables for longer goals are up to 4 MB each, so only this many are kept. */
export const ENDING_TABLES = 9;
/** A typical time for a point, to start from. */
const FIRST_PACE: f32 = 2.3;
const UNFILLED = 0;

/** The table with no noise, by which flights of all passes are compared. */
export let plainTable = new Table(MAX_BOWLS);
let spare = new Table(MAX_BOWLS);
/**
 * The one that guides the beam: the plain one, or a variant.
 * @alias
 */
export let midGameTable = plainTable;
/** The spline time that a point takes in mid-game, which is what skipping an optional gate has to save. */
export let pace: f32 = FIRST_PACE;

/** What the mid-game table pays for a point. */
export let reward: f32 = FIRST_PACE;

const dashes = makeTables(DASH_POINTS);
const endings = makeTables(ENDING_TABLES);
let reach = 0;

function makeTables(count: i32): StaticArray<Table> {
  const tables = new StaticArray<Table>(count);
  for (let i = 0; i < count; i++) tables[i] = new Table(PLANNER_BOWLS);
  return tables;
}

export function clearTables(): void {
  plainTable.goal = UNFILLED;
  pace = FIRST_PACE;
}

export function lapPoints(): i32 {
  let points = 0;
  for (let gate = 0; gate < startGate(); gate++) points += gatePoints[gate];
  return points;
}

/** The cost of a table's lap from rest. */
function rootCost(table: Table): f32 {
  let cost: f64 = Infinity;
  for (let i = 0; i < table.size(table.root()); i++) cost = min(cost, table.bowl(table.root(), i).at(0, 0));
  return <f32>cost;
}

/** One round of value iteration: a new plain table, whose laps lead into the old one's start. Returns false if time ran out. */
export function refinePlainTable(newReach: i32, numDirections: i32, firstDirection: f64): bool {
  setProbes(numDirections, firstDirection);
  drawNoise(0, 0);
  return iterate(newReach, pace, false);
}

/** The same with the probes and the legs as they are, at a given reward for a point. With `mayStop`, a flight may end at any gate. */
export function iterate(newReach: i32, newReward: f32, mayStop: bool): bool {
  if (!fillSpare(newReach, newReward, mayStop)) return false;
  spare = plainTable;
  plainTable = midGameTable;
  // A lap costs nothing, net of its rewards, where `pace` is right. So what it does cost corrects `pace`.
  pace = reward + rootCost(plainTable) / <f32>lapPoints();
  forgetEndings(newReach);
  return true;
}

/** Guides the beam by a table that has the legs' present noise, and pays `greed` more than `pace` for a point. */
export function fillVariant(newReach: i32, numDirections: i32, firstDirection: f64, greed: f32): bool {
  setProbes(numDirections, firstDirection);
  muteNoise(false);
  return fillSpare(newReach, pace + greed, false);
}

function fillSpare(newReach: i32, newReward: f32, mayStop: bool): bool {
  const rest: Table | null = plainTable.goal === UNFILLED ? null : plainTable;
  // Without an end, only the differences between costs to go have a meaning.
  const level: f32 = rest && !mayStop ? rootCost(rest) : 0;
  midGameTable = spare;
  reward = newReward;
  midGameTable.clear(NO_GOAL);
  midGameTable.stopReward = mayStop ? reward : 0;
  for (let points = 0; points <= MAX_LAP_POINTS; points++)
    midGameTable.setExit(points, rest, -reward * <f32>points - level);
  return midGameTable.fill(newReach);
}

/** Tables of last laps are then made anew as they are needed, with this reach and the legs' noise of that time. */
export function forgetEndings(newReach: i32): void {
  reach = newReach;
  for (let i = 0; i < DASH_POINTS; i++) dashes[i].goal = UNFILLED;
  for (let i = 0; i < ENDING_TABLES; i++) endings[i].goal = UNFILLED;
}

/** The points that the spline takes in `numSteps`: a start from rest and a final dash, with the rest at `pace`. */
export function estimateScore(numSteps: f32): f32 {
  const points = (lapPoints() + 1) / 2;
  const table = ending(points);
  return table ? <f32>points + (numSteps - rootCost(table)) / pace : NaN;
}

/** The table for a lap that starts `goal` points short of the end, or null if time ran out. */
export function ending(goal: i32): Table | null {
  const table = goal <= DASH_POINTS ? dashes[goal - 1] : claimEnding(goal);
  if (table.goal === goal) return table;

  table.clear(goal);
  let isFilled = true;
  for (let points = 1; points < min(goal, MAX_LAP_POINTS + 1) && isFilled; points++) {
    const dashPoints = min(goal - points, DASH_POINTS);
    const dash = ending(dashPoints);
    if (dash) table.setExit(points, dash, pace * <f32>(goal - points - dashPoints));
    else isFilled = false;
  }
  if (isFilled && table.fill(reach)) return table;
  table.goal = UNFILLED;
  return null;
}

/** Moves the table for `goal`, or else the least recently used one, to the front. */
function claimEnding(goal: i32): Table {
  let index = 0;
  while (index < ENDING_TABLES - 1 && endings[index].goal !== goal) index++;
  const table = endings[index];
  for (; index > 0; index--) endings[index] = endings[index - 1];
  endings[0] = table;
  return table;
}
