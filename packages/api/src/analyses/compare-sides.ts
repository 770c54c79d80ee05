/** Sets one side of a run against another, which may be of a different run. */
import { makeTrialFinder, type StoredRun, type TrialSummary } from "@slalom/db";
import {
  type Comparison,
  comparePairs,
  describeConditions,
  describeProgress,
  describeVerdict,
  findSequentialResult,
  getConditions,
  listInequalities,
  nameOutcome,
  nameSides,
} from "@slalom/experiments/statistics";

export interface RunSide {
  readonly run: StoredRun;
  readonly side: number;
}

type Entry = Pick<TrialSummary, "score" | "fault">;

interface PairedGame extends Pick<StoredRun["games"][number], "index" | "name" | "family" | "par"> {
  readonly a: Entry;
  readonly b: Entry | null;
  readonly outcome: "won" | "tied" | "lost" | null;
}

export interface SideBySide {
  readonly names: readonly string[];
  readonly games: readonly PairedGame[];
  /** Null where the sides have no game in common. */
  readonly comparison: Comparison | null;
  /** In sentences: how far an unfinished run has got, what the games show, how each side played, and what was not equal. */
  readonly progress: string | null;
  readonly verdict: readonly string[];
  readonly conditions: readonly string[];
  readonly warnings: readonly string[];
}

/** Short names that tell two sides apart. */
export function namePair(a: RunSide, b: RunSide | null): string[] {
  if (b && b.run.id !== a.run.id) return [a, b].map(({ run, side }) => `${nameSides(run.sides)[side]} (run ${run.id})`);
  return (b ? [a, b] : [a]).map(({ side }) => nameSides(a.run.sides)[side] ?? "");
}

const toEntry = ({ score, fault }: Entry): Entry => ({ score, fault });

/** Side `a`'s games, each with side `b`'s result on the same targets where it has one. */
export function compareSides(a: RunSide, b: RunSide | null): SideBySide {
  const findInB = b && makeTrialFinder(b.run, b.side);
  const played = a.run.games.flatMap(({ key, seed, trials: { [a.side]: trial }, ...game }) =>
    trial ? [{ ...game, a: trial, b: findInB?.(key, seed)?.trial }] : [],
  );
  const pairs = played.flatMap((game) => (game.b ? [{ ...game, b: game.b }] : []));
  const comparison = pairs.length > 0 ? comparePairs(pairs) : null;
  const names = namePair(a, b);
  const sides = (b ? [a, b] : [a]).map(({ run, side }) => getConditions(run, side));
  // A sequential test is of a run's own two sides, in whichever order they are shown.
  const games = a.run.games.map((game) => (a.side === 0 ? game : { ...game, trials: game.trials.toReversed() }));
  const sequential = b?.run.id === a.run.id ? findSequentialResult({ ...a.run, games }) : null;
  return {
    ...{ names, comparison, conditions: sides.map(describeConditions), warnings: listInequalities(sides) },
    progress: describeProgress(a.run) ?? (comparison && b && describeProgress(b.run)),
    verdict: comparison ? describeVerdict(comparison, sequential, names) : [],
    games: played.map(({ index, name, family, par, a, b }) => ({
      ...{ index, name, family, par, a: toEntry(a), b: b ? toEntry(b) : null },
      outcome: b ? nameOutcome({ a, b }) : null,
    })),
  };
}
