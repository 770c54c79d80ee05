/** Sets one side of a run against another, which may be of a different run, or against par, or against a contest. */
import { type Fault, makeTrialFinder, type StoredRun } from "@slalom/db";
import { nameOutcome, nameSides, type RematchGame, summariseRematch } from "@slalom/experiments/statistics";

export interface RunSide {
  readonly run: StoredRun;
  readonly side: number;
}

interface ListedGame extends Pick<StoredRun["games"][number], "index" | "name" | "family"> {
  readonly score: number;
  /** The other side's score, or par, or the best rival's score. */
  readonly other: number | null;
  readonly faults: readonly (Fault | null | undefined)[];
  readonly outcome: "won" | "tied" | "lost" | "undecided" | null;
  readonly rematch?: RematchGame;
}

const UNKNOWN_SETUP = { seconds: null, threads: null, build: null, files: {} };

/** Short names that tell two sides apart. */
export function nameEach(sides: readonly RunSide[]): string[] {
  const isOneRun = new Set(sides.map(({ run }) => run.id)).size === 1;
  return sides.map(({ run, side }) => `${nameSides(run.sides)[side]}${isOneRun ? "" : ` (run ${run.id})`}`);
}

/** A run of just these sides, on the games of the first. A side that has played none of those is left out. */
export function joinSides(a: RunSide, b: RunSide | undefined): StoredRun {
  const findInB = b && makeTrialFinder(b.run, b.side);
  const isPaired = b && a.run.games.some(({ key, seed, trials }) => trials[a.side] && findInB?.(key, seed));
  const sides = isPaired ? [a, b] : [a];
  return {
    ...a.run,
    kind: isPaired ? "compare" : a.run.kind === "rematch" ? "rematch" : "bench",
    sides: sides.flatMap(({ run, side }) => run.sides[side] ?? []),
    setups: sides.map(({ run, side }) => run.setups[side] ?? UNKNOWN_SETUP),
    // A sequential test is only of a run's own two sides.
    settings: isPaired && b.run.id !== a.run.id ? {} : a.run.settings,
    isFinished: sides.every(({ run }) => run.isFinished),
    games: a.run.games.map(({ trials: { [a.side]: trial = null }, ...game }) => {
      return { ...game, trials: isPaired ? [trial, findInB?.(game.key, game.seed)?.trial ?? null] : [trial] };
    }),
  };
}

/** The games that a run's first side has played. */
export function listGames(run: StoredRun): ListedGame[] {
  const rematches = new Map(
    run.kind === "rematch" ? summariseRematch(run).games.map((each) => [each.index, each]) : [],
  );
  return run.games.flatMap(({ index, name, family, par, trials: [a, b] }): ListedGame[] => {
    if (!a) return [];
    const game = { index, name, family, score: a.score, faults: [a.fault, b?.fault] };
    const rematch = rematches.get(index);
    if (b) return [{ ...game, other: b.score, outcome: nameOutcome({ a, b }) }];
    if (!rematch) return [{ ...game, other: b === undefined ? par : null, outcome: null }];
    const outcome = rematch.rank === 1 ? "won" : rematch.bestRank === 1 ? "undecided" : "lost";
    return [{ ...game, other: rematch.winnerScore, outcome, rematch }];
  });
}
