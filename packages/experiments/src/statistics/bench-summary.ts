import type { Measurement, StoredRun } from "@slalom/db";
import { summariseFamilies } from "./comparison";
import { mean } from "./intervals";

export interface BenchRow extends Omit<Measurement, "improvements"> {
  readonly name: string;
  readonly family: string;
  readonly score: number;
  readonly lastPointStep: number;
  readonly referenceKind: "par" | "estimate";
}

export interface GroupSummary {
  readonly games: number;
  readonly meanScore: number;
  /** Total score over total reference, and the same for the worst game alone. NaN unless every game has a reference. */
  readonly share: number;
  readonly worstShare: number;
  readonly meanLastPointStep: number;
  /** Total score over total ceiling, where every game has one. */
  readonly shareOfCeiling?: number;
}

export interface Spread {
  /** These are null where there is no value. */
  readonly median: number | null;
  readonly worst: number | null;
  /** Games in which the plan never came. */
  readonly missing: number;
}

export interface BenchSummary extends GroupSummary {
  readonly families: Readonly<Record<string, GroupSummary>>;
  readonly worstGames: readonly BenchRow[];
  readonly firstPlanMs: Spread;
  readonly goodPlanMs: Spread;
  readonly worstOverrunMs: number | null;
  readonly peakMiB: number | null;
}

/** A report lists each game of a run that has no more than this. */
export const MAX_LISTED_GAMES = 50;
const WORST_GAMES = 3;
const UNMEASURED = { firstPlanMs: null, goodPlanMs: null, overrunMs: 0, peakMiB: 0 };

export const computeShare = (row: BenchRow): number => row.score / (row.reference ?? Number.NaN);

/** A row for each game that has been played. */
export function listBenchRows(games: StoredRun["games"]): BenchRow[] {
  return games.flatMap(({ name, family, par, trials: [trial] }) => {
    if (!trial) return [];
    const { improvements, ...measurement }: Measurement = trial.measurement ?? { ...UNMEASURED, reference: par };
    const lastPointStep = trial.pointSteps.at(-1) ?? 0;
    const referenceKind = par === null ? "estimate" : "par";
    return [{ name, family, score: trial.score, lastPointStep, referenceKind, ...measurement }];
  });
}

export function summariseBench(rows: readonly BenchRow[]): BenchSummary {
  return {
    ...summariseGroup(rows),
    families: summariseFamilies(rows, summariseGroup),
    worstGames: rows.toSorted((a, b) => computeShare(a) - computeShare(b) || a.score - b.score).slice(0, WORST_GAMES),
    firstPlanMs: computeSpread(rows.map((row) => row.firstPlanMs)),
    goodPlanMs: computeSpread(rows.map((row) => row.goodPlanMs)),
    worstOverrunMs: computeSpread(rows.map((row) => row.overrunMs)).worst,
    peakMiB: computeSpread(rows.map((row) => row.peakMiB)).worst,
  };
}

function summariseGroup(rows: readonly BenchRow[]): GroupSummary {
  const average = (pick: (row: BenchRow) => number | null | undefined): number =>
    mean(rows.map((row) => pick(row) ?? Number.NaN));
  return {
    games: rows.length,
    meanScore: average((row) => row.score),
    share: average((row) => row.score) / average((row) => row.reference),
    worstShare: rows.reduce((worst, row) => Math.min(worst, computeShare(row)), Infinity),
    meanLastPointStep: average((row) => row.lastPointStep),
    shareOfCeiling: average((row) => row.score) / average((row) => row.ceiling) || undefined,
  };
}

export function computeSpread(values: readonly (number | null)[]): Spread {
  const known = values.filter((value) => value !== null).sort((a, b) => a - b);
  return {
    median: known[known.length >> 1] ?? null,
    worst: known.at(-1) ?? null,
    missing: values.length - known.length,
  };
}
