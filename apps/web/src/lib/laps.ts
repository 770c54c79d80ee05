import type { Lap } from "@slalom/sim";

export interface Loss {
  /** The required target, from 0, at which the stretch ends. */
  readonly target: number;
  readonly steps: number;
}

/** A lap's stretches from one required target to the next: the time of each, less what its optional points are worth. */
function stretchesOf(lap: Lap, pace: number): number[] {
  const stretches: number[] = [];
  let [start, credit] = [lap.start, 0];
  for (const { kind, time } of lap.visits) {
    if (kind === "optional") {
      credit += pace;
    } else {
      stretches.push(time - start - credit);
      [start, credit] = [time, 0];
    }
  }
  return stretches;
}

/** How many steps a lap loses to another, in all and on its worst stretch, where a point is worth `pace` steps. */
export function compareLaps(lap: Lap, other: Lap, pace: number): { total: number; worst: Loss | undefined } {
  const theirs = stretchesOf(other, pace);
  const losses = stretchesOf(lap, pace).flatMap((steps, target) => {
    const their = theirs[target];
    return their === undefined ? [] : [{ target, steps: steps - their }];
  });
  return {
    total: losses.reduce((sum, { steps }) => sum + steps, 0),
    worst: losses.toSorted((a, b) => b.steps - a.steps)[0],
  };
}

/** The finished lap that takes the least time a point. */
export function bestLap(laps: readonly Lap[]): Lap | undefined {
  const paceOf = ({ start, end, visits }: Lap): number => ((end ?? Infinity) - start) / visits.length;
  return laps.filter(({ end }) => end !== null).sort((a, b) => paceOf(a) - paceOf(b))[0];
}
