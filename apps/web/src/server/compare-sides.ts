import { type Fault, type RunRecord, trialFinder } from "@slalom/db";
import { type Comparison, comparePairs, type Pair } from "@slalom/experiments/statistics";

export interface RunSide {
  readonly run: RunRecord;
  readonly side: number;
}

interface Entry {
  /** The game's index in that side's run. */
  readonly index: number;
  readonly score: number;
  readonly fault: Fault | null;
}

export interface SideBySide {
  readonly games: readonly { name: string; family: string; par: number | null; a: Entry; b: Entry | null }[];
  /** Null where the sides have no game in common. */
  readonly comparison: Comparison | null;
}

/** Side `a`'s games, each with side `b`'s result on the same targets where it has one. */
export function compareSides(a: RunSide, b: RunSide | null): SideBySide {
  const findInB = b && trialFinder(b.run, b.side);
  const pairs: Pair[] = [];
  const games = a.run.games.flatMap(({ name, family, par, index, key, seed, trials }) => {
    const trial = trials[a.side];
    if (!trial) return [];
    const other = findInB?.(key, seed);
    if (other) pairs.push({ name, family, a: trial, b: other.trial });
    const entry = other && { index: other.index, score: other.trial.score, fault: other.trial.fault };
    return [{ name, family, par, a: { index, score: trial.score, fault: trial.fault }, b: entry ?? null }];
  });
  return { games, comparison: pairs.length > 0 ? comparePairs(pairs) : null };
}
