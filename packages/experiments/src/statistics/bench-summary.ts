import type { Measurement, RunRecord } from "@slalom/db";
import { sum, summariseFamilies } from "./comparison";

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
  /** Total score over total reference, and the same for the worst game alone. */
  readonly share: number;
  readonly worstShare: number;
  readonly meanLastPointStep: number;
  /** Total score over total ceiling, where every game has one. */
  readonly shareOfCeiling?: number;
}

export interface Spread {
  readonly median: number;
  readonly worst: number;
  /** Games in which the plan never came. */
  readonly missing: number;
}

export interface BenchSummary extends GroupSummary {
  readonly families: Readonly<Record<string, GroupSummary>>;
  readonly worstGames: readonly BenchRow[];
  readonly firstPlanMs: Spread;
  readonly goodPlanMs: Spread;
  readonly worstOverrunMs: number;
  readonly peakMiB: number;
}

const WORST_GAMES = 3;
const UNMEASURED = { firstPlanMs: null, goodPlanMs: null, overrunMs: 0, peakMiB: 0 };

export const computeShare = (row: BenchRow): number => row.score / row.reference;

/** A row for each game that has been played. */
export function listBenchRows(games: RunRecord["games"]): BenchRow[] {
  return games.flatMap(({ name, family, par, trials: [trial] }) => {
    if (!trial) return [];
    const { improvements, ...measurement }: Measurement = trial.measurement ?? { ...UNMEASURED, reference: par ?? 0 };
    const lastPointStep = trial.pointSteps.at(-1) ?? 0;
    const referenceKind = par === null ? "estimate" : "par";
    return [{ name, family, score: trial.score, lastPointStep, referenceKind, ...measurement }];
  });
}

export function summariseBench(rows: readonly BenchRow[]): BenchSummary {
  return {
    ...summariseGroup(rows),
    families: summariseFamilies(rows, summariseGroup),
    worstGames: rows.toSorted((a, b) => computeShare(a) - computeShare(b)).slice(0, WORST_GAMES),
    firstPlanMs: computeSpread(rows.map((row) => row.firstPlanMs)),
    goodPlanMs: computeSpread(rows.map((row) => row.goodPlanMs)),
    worstOverrunMs: computeSpread(rows.map((row) => row.overrunMs)).worst,
    peakMiB: computeSpread(rows.map((row) => row.peakMiB)).worst,
  };
}

function summariseGroup(rows: readonly BenchRow[]): GroupSummary {
  const mean = (pick: (row: BenchRow) => number): number => sum(rows.map(pick)) / rows.length;
  return {
    games: rows.length,
    meanScore: mean((row) => row.score),
    share: mean((row) => row.score) / mean((row) => row.reference),
    worstShare: rows.reduce((worst, row) => Math.min(worst, computeShare(row)), Infinity),
    meanLastPointStep: mean((row) => row.lastPointStep),
    shareOfCeiling: mean((row) => row.score) / mean((row) => row.ceiling ?? Number.NaN) || undefined,
  };
}

export function computeSpread(values: readonly (number | null)[]): Spread {
  const known = values.filter((value) => value !== null).sort((a, b) => a - b);
  return {
    median: known[known.length >> 1] ?? Number.NaN,
    worst: known.at(-1) ?? Number.NaN,
    missing: values.length - known.length,
  };
}
