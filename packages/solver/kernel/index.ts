// What the host may call. `src/raceline/kernel.ts` declares the same functions.
import { all } from "./arithmetic";
import { makeState, REQUIRED_SLOT, START_SLOT } from "./course";
import { beam, course, envelope, exactSolver, gameTables, lapTable, legs, route, walk } from "./instance";
import { NO_ENTRY } from "./tables/game-tables";
import { TIMINGS } from "./tables/legs";

export { NO_OBJECTIVE } from "./optimiser/exact-solver";

export function setGate(gate: i32, x: f64, y: f64, radius: f64, points: i32): void {
  course.setGate(gate, x, y, radius, points);
}

export function closeCourse(numRequired: i32, numOptional: i32): void {
  course.close(numRequired, numOptional);
  lapTable.clear();
  legs.corrections.clear();
}

export function learnCorrections(): void {
  legs.corrections.learn();
}

export function addToLeg(from: i32, to: i32, cost: f32): void {
  legs.corrections.addToLeg(from, to, cost);
}

export function resetLegs(scale: f32): void {
  legs.reset(scale);
}

export function weighLeg(from: i32, to: i32, timeCost: f32, alpha: f32, beta: f32, gamma: f32): void {
  for (let i = 0; i < TIMINGS; i++) legs.getTiming(from, to, i).weigh(timeCost, all(alpha), all(beta), all(gamma));
}

export function resetProbes(slack: f32): void {
  envelope.resetProbes(slack);
}

export function addProbes(count: i32, firstDirection: f64, speed: f64): void {
  envelope.addProbes(count, firstDirection, speed);
}

export function clearLapTable(): void {
  lapTable.clear();
}

export function fillLapTable(reach: i32, reward: f32, restCost: f32): bool {
  return lapTable.fill(reach, reward, restCost);
}

export function getLapCost(points: i32): f32 {
  return lapTable.lapCosts[points];
}

export function getEndingCost(points: i32): f32 {
  return lapTable.endingCosts[points];
}

export function clearGameTables(): void {
  gameTables.clear();
}

/** The route becomes the guide to `goal` points. */
export function setGuide(goal: i32): void {
  gameTables.setGuide(route, goal);
}

export function fillGameTable(wanted: i32, slack: f32, mayEnd: bool): bool {
  return gameTables.fill(wanted, slack, mayEnd);
}

/** Whether the game tables lead all the way to `wanted` points, from the game's start or from that of a later lap. */
export function hasGame(wanted: i32, isFirstLap: bool): bool {
  return gameTables.find(makeState(wanted, isFirstLap ? START_SLOT : REQUIRED_SLOT)) !== NO_ENTRY;
}

export function countEntries(): i32 {
  return gameTables.size;
}

/** The route is the guide. */
export function runBeam(goal: i32, width: i32): bool {
  return beam.run(goal, width, route);
}

export function countFinishers(): i32 {
  return beam.finishers.size;
}

/** Makes a finisher the route, and returns its value. */
export function readFinisher(index: i32): f32 {
  beam.readFinisher(index, route);
  return beam.finishers.at(index).value;
}

export function solveRoute(firstStep: i32, objective: i32, limit: f64): bool {
  return exactSolver.solve(firstStep, objective, limit);
}

export function getStepsAddress(): usize {
  return route.steps.start;
}

export function getHitsAddress(): usize {
  return route.hits.start;
}

export function countSteps(): i32 {
  return route.numSteps;
}

export function countHits(): i32 {
  return route.numHits;
}

export function resizeRoute(numSteps: i32, numHits: i32): void {
  route.numSteps = numSteps;
  route.numHits = numHits;
}

export function startWalk(vx: f32, vy: f32): void {
  walk.start(vx, vy);
}

export function stepWalkBack(reward: f32, noise: f32): i32 {
  return walk.stepBack(reward, noise);
}

export function getWalkDuration(): f32 {
  return walk.duration;
}
