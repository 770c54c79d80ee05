/**
 * The game as the kernels see it: a list of gates. A gate is a disc to pass through, worth one point for each target
 * that it stands for. Required gates come first, then optional ones, then the origin as the start.
 */

export const MAX_OPTIONAL = 10;
export const MAX_GATES = 21;
/** The most points that one lap can hold. */
export const MAX_LAP_POINTS = 20;

export const gateX = new StaticArray<f64>(MAX_GATES);
export const gateY = new StaticArray<f64>(MAX_GATES);
export const gateRadius = new StaticArray<f64>(MAX_GATES);
export const gatePoints = new StaticArray<i32>(MAX_GATES);

export let numRequired = 0;
export let numOptional = 0;

export function setGate(gate: i32, x: f64, y: f64, radius: f64, points: i32): void {
  gateX[gate] = x;
  gateY[gate] = y;
  gateRadius[gate] = radius;
  gatePoints[gate] = points;
}

export function setGateCounts(required: i32, optional: i32): void {
  numRequired = required;
  numOptional = optional;
  setGate(startGate(), 0, 0, 0, 0);
}

export function startGate(): i32 {
  return numRequired + numOptional;
}

export function lastRequired(): i32 {
  return numRequired - 1;
}

export function gateDistance(from: i32, to: i32): f64 {
  const dx = gateX[to] - gateX[from];
  const dy = gateY[to] - gateY[from];
  return sqrt(dx * dx + dy * dy);
}

// Progress through a lap is one integer: the optional gates taken, the next required gate, and the lap's points.
const REQUIRED_SHIFT = MAX_OPTIONAL;
const POINTS_SHIFT = MAX_OPTIONAL + 4;
export const LAP_START = 0;

export function makeProgress(nextRequired: i32, taken: i32): i32 {
  let points = 0;
  for (let gate = 0; gate < nextRequired; gate++) points += gatePoints[gate];
  for (let bits = taken; bits; bits &= bits - 1) points += gatePoints[numRequired + ctz(bits)];
  return taken | (nextRequired << REQUIRED_SHIFT) | (points << POINTS_SHIFT);
}

export function takenOf(progress: i32): i32 {
  return progress & ((1 << REQUIRED_SHIFT) - 1);
}

export function nextRequiredOf(progress: i32): i32 {
  return (progress >> REQUIRED_SHIFT) & 15;
}

export function pointsOf(progress: i32): i32 {
  return progress >> POINTS_SHIFT;
}

export function isLapOver(progress: i32): bool {
  return nextRequiredOf(progress) === numRequired;
}

export function pass(progress: i32, gate: i32): i32 {
  const mark = gate < numRequired ? 1 << REQUIRED_SHIFT : 1 << (gate - numRequired);
  return progress + mark + (gatePoints[gate] << POINTS_SHIFT);
}

/** The gates that may come next, a bit each: the next required one, and those of `optional` not yet taken. */
export function openGates(progress: i32, optional: i32): i32 {
  return (1 << nextRequiredOf(progress)) | ((optional & ~takenOf(progress)) << numRequired);
}
