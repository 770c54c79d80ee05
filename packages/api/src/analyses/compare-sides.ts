import { type Fault, makeTrialFinder, type RunRecord, type TrialSummary } from "@slalom/db";
import {
  type Comparison,
  type Conditions,
  comparePairs,
  describeConditions,
  describeVerdict,
  FAULT_NAMES,
  findSequentialResult,
  getConditions,
  listInequalities,
  nameSides,
  type Pair,
} from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/runtime";

export interface RunSide {
  readonly run: RunRecord;
  readonly side: number;
}

interface Entry {
  /** The game's index in that side's run. */
  readonly index: number;
  readonly score: number;
  readonly fault: Fault | null;
  readonly detail: string | null;
  /** The fault in words. */
  readonly failure: string | null;
}

export interface SideBySide {
  /** A short name for each side. */
  readonly names: readonly string[];
  readonly games: readonly { name: string; family: string; par: number | null; a: Entry; b: Entry | null }[];
  /** Null where the sides have no game in common. */
  readonly comparison: Comparison | null;
  /** In sentences: what the comparison comes to, how each side played, and what failed or was not equal. */
  readonly verdict: readonly string[];
  readonly conditions: readonly string[];
  readonly warnings: readonly string[];
}

function toEntry({ index, trial: { score, fault, detail } }: { index: number; trial: TrialSummary }): Entry {
  return { index, score, fault, detail, failure: fault && FAULT_NAMES[fault] };
}

/** A sentence on the games in which a side failed, or none if it never did. */
export function describeFailures(
  name: string,
  trials: readonly ({ fault: Fault | null } | null | undefined)[],
): string[] {
  const played = trials.filter((trial) => trial != null);
  const faults = played.flatMap(({ fault }) => fault ?? []);
  if (faults.length === 0) return [];
  const counts = [...new Set(faults)].map(
    (fault) => `${FAULT_NAMES[fault]} in ${faults.filter((each) => each === fault).length}`,
  );
  return [`${name} failed in ${faults.length} of ${formatCount(played.length, "game")} (${counts.join(", ")}).`];
}

/** Side `a`'s games, each with side `b`'s result on the same targets where it has one. */
export function compareSides(a: RunSide, b: RunSide | null): SideBySide {
  const findInB = b && makeTrialFinder(b.run, b.side);
  const pairs: Pair[] = [];
  const games = a.run.games.flatMap(({ name, family, par, index, key, seed, trials }) => {
    const trial = trials[a.side];
    if (!trial) return [];
    const other = findInB?.(key, seed);
    if (other) pairs.push({ name, family, a: trial, b: other.trial });
    return [{ name, family, par, a: toEntry({ index, trial }), b: other ? toEntry(other) : null }];
  });
  const comparison = pairs.length > 0 ? comparePairs(pairs) : null;
  const sides: Conditions[] = [a, ...(b ? [b] : [])].map(({ run, side }) => getConditions(run, side));
  const isSameRun = !b || b.run.id === a.run.id;
  const names = nameSides(sides.map(({ label }) => label)).map((name, i) =>
    isSameRun ? name : `${name.replace(/ \([AB]\)$/, "")} (run ${(i === 0 ? a : b).run.id})`,
  );
  // A sequential test is of a run's own two sides, in whichever order they are shown.
  const isOwnPair = b?.run.id === a.run.id && a.side !== b.side;
  const inOrder = a.run.games.map((game) => ({
    ...game,
    trials: a.side === 0 ? game.trials : game.trials.toReversed(),
  }));
  const sequential = isOwnPair ? findSequentialResult({ ...a.run, games: inOrder }) : null;
  const judged = comparison ? games.filter((game) => game.b !== null) : games;
  const failures = names.flatMap((name, i) =>
    describeFailures(
      name,
      judged.map((game) => (i === 0 ? game.a : game.b)),
    ),
  );
  return {
    ...{ names, games, comparison, conditions: sides.map(describeConditions) },
    warnings: [...failures, ...listInequalities(sides)],
    verdict: comparison ? describeVerdict(comparison, sequential, names) : [],
  };
}
