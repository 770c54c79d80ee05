/**
 * Where one flight loses time to another. Both reach the same required targets in the same order, so they are compared
 * there. A required target is passed over where only one of them has yet taken an optional target that both take in that
 * lap, since the other still has that detour to make.
 */
import type { Evaluation, Lap } from "@slalom/sim";

/** The way from one comparable required target to the next. Its times are rounded as they are shown, so that they add up. */
export interface Stretch {
  /** The lap, from 1, and the required target, from 0, at which the stretch ends. */
  readonly lap: number;
  readonly target: number;
  readonly start: number;
  readonly end: number;
  /** How many steps later than the other flight this one reached the target, and how many of those this stretch added. */
  readonly behind: number;
  readonly lost: number;
  /** The points that each flight has scored in the lap by then. */
  readonly points: readonly [number, number];
}

export interface LapComparison {
  readonly lap: Lap | undefined;
  readonly other: Lap | undefined;
  /** As far as the last required target that both laps reach. */
  readonly stretches: readonly Stretch[];
}

export const roundTime = (time: number): number => Number(time.toFixed(2));
export const sumLosses = (stretches: readonly Stretch[]): number => stretches.reduce((sum, { lost }) => sum + lost, 0);

/** A smaller loss, in steps, is not worth pointing at. */
export const NOTABLE_LOSS = 0.05;

export function findLargestLoss(stretches: readonly Stretch[]): Stretch | undefined {
  return stretches.filter(({ lost }) => lost > NOTABLE_LOSS).sort((a, b) => b.lost - a.lost)[0];
}

/** Each visit of a required target. Bit i of `taken` is set if optional target i has scored by then, and `other` takes it too. */
function listArrivals(lap: Lap, other: Lap): { time: number; points: number; taken: number }[] {
  let taken = 0;
  return lap.visits.flatMap(({ kind, index, time }, i) => {
    if (kind === "required") return [{ time: roundTime(time), points: i + 1, taken }];
    if (other.visits.some((visit) => visit.kind === kind && visit.index === index)) taken |= 1 << index;
    return [];
  });
}

function listStretches(lap: Lap, other: Lap, number: number): Stretch[] {
  const theirs = listArrivals(other, lap);
  const ours = listArrivals(lap, other).slice(0, theirs.length);
  const stretches: Stretch[] = [];
  let before = { end: roundTime(lap.start), behind: roundTime(lap.start) - roundTime(other.start) };
  for (const [target, our] of ours.entries()) {
    const their = theirs[target] ?? our;
    if (our.taken !== their.taken && our !== ours.at(-1)) continue;
    const now = { end: our.time, behind: roundTime(our.time - their.time) };
    const lost = roundTime(now.behind - before.behind);
    stretches.push({ ...now, lap: number, target, start: before.end, lost, points: [our.points, their.points] });
    before = now;
  }
  return stretches;
}

/** Each lap against the ghost's lap of the same number or, with no ghost, against the flight's own best lap. */
export function compareFlights(flight: Evaluation, ghost?: Evaluation): LapComparison[] {
  const getPace = ({ start, end, visits }: Lap): number => ((end ?? Infinity) - start) / visits.length;
  const [best] = flight.laps.filter(({ end }) => end !== null).sort((a, b) => getPace(a) - getPace(b));
  return Array.from({ length: Math.max(flight.laps.length, ghost?.laps.length ?? 0) }, (_, i) => {
    const lap = flight.laps[i];
    const other = ghost ? ghost.laps[i] : best;
    return { lap, other, stretches: lap && other ? listStretches(lap, other, i + 1) : [] };
  });
}
