/** Keeps the tables of one game: one for a lap in mid-game, and a few for last laps with different goals. */

import { setProbes } from "./envelope";
import { gatePoints, MAX_LAP_POINTS, startGate } from "./gates";
import { prepareLegs } from "./leg";
import { NO_GOAL, Table } from "./table";

/** A last lap may run this many points into a further lap and still be priced exactly. Such tables are tiny. */
const DASH_POINTS = 4;
/** Tables for longer goals are about 5 MB each, so only this many are kept. */
export const ENDING_TABLES = 4;
/** A typical time for a point, to start from. */
const FIRST_PACE: f32 = 2.3;
const UNFILLED = 0;

export let midGameTable = new Table();
let spare = new Table();
/** The spline time that a point takes in mid-game, which is what skipping an optional gate has to save. */
export let pace: f32 = FIRST_PACE;

/** What the mid-game table pays for a point. */
export let reward: f32 = FIRST_PACE;

const dashes = makeTables(DASH_POINTS);
const endings = makeTables(ENDING_TABLES);
let reach = 0;

function makeTables(count: i32): StaticArray<Table> {
  const tables = new StaticArray<Table>(count);
  for (let i = 0; i < count; i++) tables[i] = new Table();
  return tables;
}

export function clearTables(): void {
  midGameTable.goal = UNFILLED;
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

/**
 * One round of value iteration: a new mid-game table whose laps lead into the old one's start, and which pays `greed`
 * more than `pace` for a point. Returns false if time ran out.
 */
export function refineMidGameTable(
  newReach: i32,
  numDirections: i32,
  firstDirection: f64,
  greed: f32,
  noise: f64,
): bool {
  setProbes(numDirections, firstDirection);
  prepareLegs(noise);
  const rest: Table | null = midGameTable.goal === UNFILLED ? null : midGameTable;
  const table = spare;
  table.clear(NO_GOAL);
  for (let points = 0; points <= MAX_LAP_POINTS; points++) {
    table.setExit(points, rest, -(pace + greed) * <f32>points - (rest ? rootCost(rest) : 0));
  }
  if (!table.fill(newReach)) return false;

  spare = midGameTable;
  midGameTable = table;
  reward = pace + greed;
  reach = newReach;
  for (let i = 0; i < DASH_POINTS; i++) dashes[i].goal = UNFILLED;
  for (let i = 0; i < ENDING_TABLES; i++) endings[i].goal = UNFILLED;
  return true;
}

/** Gives the tables of last laps their own reach, until the next `refineMidGameTable`. */
export function limitEndings(newReach: i32): void {
  reach = newReach;
}

/** A lap costs nothing, net of its rewards, where `pace` is right. So what it does cost corrects `pace`. */
export function correctPace(): void {
  pace = reward + rootCost(midGameTable) / <f32>lapPoints();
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
