/**
 * Where one flight loses time to another. Two flights may take different optional targets, so laps are compared after
 * crediting each optional target with `pace`, the steps that a target takes on average.
 */
import type { Evaluation, Lap } from "@slalom/sim";

/** The way from one required target to the next. */
interface Stretch {
  /** The required target, from 0, at which the stretch ends. */
  readonly target: number;
  readonly start: number;
  readonly end: number;
  /** Its time, minus the credit for its optional targets. */
  readonly steps: number;
}

export type Loss = Stretch & { readonly lost: number };

export const computePace = ({ steps, score }: Evaluation): number => steps.length / Math.max(1, score);

function splitIntoStretches(lap: Lap, pace: number): Stretch[] {
  const stretches: Stretch[] = [];
  let start = lap.start;
  let credit = 0;
  for (const { kind, index, time } of lap.visits) {
    if (kind === "optional") {
      credit += pace;
    } else {
      stretches.push({ target: index, start, end: time, steps: time - start - credit });
      start = time;
      credit = 0;
    }
  }
  return stretches;
}

/** The steps that a lap loses to another on each stretch that both have flown. */
export function compareLaps(lap: Lap, other: Lap, pace: number): Loss[] {
  const theirs = splitIntoStretches(other, pace);
  return splitIntoStretches(lap, pace).flatMap((stretch, i) => {
    const their = theirs[i];
    return their ? [{ ...stretch, lost: stretch.steps - their.steps }] : [];
  });
}

/** Each lap against the ghost's lap of the same number or, with no ghost, against the flight's own best lap. */
export function compareFlights(flight: Evaluation, ghost?: Evaluation): { lap: Lap; other?: Lap; losses: Loss[] }[] {
  const getLapPace = ({ start, end, visits }: Lap): number => ((end ?? Infinity) - start) / visits.length;
  const [best] = flight.laps.filter(({ end }) => end !== null).sort((a, b) => getLapPace(a) - getLapPace(b));
  return flight.laps.map((lap, i) => {
    const other = ghost ? ghost.laps[i] : best;
    return { lap, other, losses: other ? compareLaps(lap, other, computePace(flight)) : [] };
  });
}

/** How many steps after the ghost a flight scored its first target, its second, and so on. The last gap is the tie-break's. */
export function computeTimeGaps(flight: Evaluation, ghost: Evaluation): { time: number; behind: number }[] {
  return flight.visits.flatMap(({ time }, i) => {
    const theirs = ghost.visits[i];
    return theirs ? [{ time, behind: time - theirs.time }] : [];
  });
}
