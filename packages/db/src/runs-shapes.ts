/** The parts of a stored run, with a schema for each that is kept as JSON. */
import type { WireGame } from "@slalom/sim";
import * as z from "zod";
import type { Run, Trial as TrialRow } from "./generated/client";

export const LABELS = z.array(z.string());
export const POINT_STEPS = z.array(z.int());
export const RUN_SETTINGS = z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), LABELS]));
export const CANDIDATE_VALUES = z.record(z.string(), z.union([z.string(), z.number()]));

export const MEASUREMENT = z.object({
  /** The game's par or, where it has none, its estimate if that was computed. */
  reference: z.number().nullable(),
  /** Milliseconds to the first plan that scored, and to the first good one. Null where none came. */
  firstPlanMs: z.number().nullable(),
  goodPlanMs: z.number().nullable(),
  overrunMs: z.number(),
  /** The most memory that the process has held so far. */
  peakMiB: z.number(),
  /** With `bench --ceiling`. */
  ceiling: z.number().optional(),
  /** When each better plan came, with the steps of its last points. Plans that can reach no record are left out. */
  improvements: z.array(z.object({ ms: z.number(), score: z.int(), lastSteps: POINT_STEPS })).optional(),
});
export type Measurement = z.infer<typeof MEASUREMENT>;

/** All that a side's results depend on, besides the games: its budget, and its build or the hashes of a program's files. */
export const SIDE_SETUP = z.object({
  seconds: z.number().nullable(),
  threads: z.number().nullable(),
  build: z.string().nullable(),
  files: z.record(z.string(), z.string()),
});
export type SideSetup = z.infer<typeof SIDE_SETUP>;

/** How a game of a rematch really ended. Our result is null if we missed it. Only a stored plan has `pointSteps`. */
export const PLAYED_RESULT = z.object({
  gameId: z.int(),
  rank: z.int().nullable(),
  score: z.int().nullable(),
  pointSteps: POINT_STEPS.optional(),
  rivals: z.array(z.object({ player: z.string(), rank: z.int(), score: z.int(), pointSteps: POINT_STEPS.optional() })),
});
export type PlayedResult = z.infer<typeof PLAYED_RESULT>;

/** A rematch keeps its own copy of the standings, so it outlives its contest. */
export const REMATCH_CONTEST = z.object({
  id: z.int(),
  name: z.string(),
  player: z.string(),
  standings: z.array(z.object({ player: z.string(), total: z.string(), lastGameId: z.int(), lastRank: z.int() })),
});
export type RematchContest = z.infer<typeof REMATCH_CONTEST>;

export interface RunGame {
  readonly name: string;
  readonly family: string;
  readonly seed: number;
  readonly par: number | null;
  readonly targets: WireGame;
  readonly played?: PlayedResult | null;
}

/** One side's result in one game. One that failed before it gave a legal plan scores 0. */
export interface Trial extends Pick<TrialRow, "score" | "fault" | "detail" | "machine"> {
  readonly pointSteps: readonly number[];
  readonly plan: readonly string[] | null;
  readonly measurement: Measurement | null;
}

/** Lists of trials leave the plans out, which are most of the bytes. */
export type TrialSummary = Omit<Trial, "plan">;

/** One set of parameter values in a tuning run. `planner` is the text that plays it. */
export interface Candidate {
  readonly planner: string;
  readonly values: Readonly<z.infer<typeof CANDIDATE_VALUES>>;
  readonly isStart: boolean;
}

export interface RunHeader extends Omit<Run, "sides" | "settings" | "setups" | "contest"> {
  readonly state: "running" | "interrupted" | "finished";
  readonly sides: string[];
  readonly setups: SideSetup[];
  readonly settings: z.infer<typeof RUN_SETTINGS>;
  readonly contest: RematchContest | null;
}

export interface NewRun extends Pick<RunHeader, "kind" | "sides" | "setups" | "version" | "machine"> {
  readonly settings: Partial<RunHeader["settings"]>;
  readonly contest?: RematchContest;
  readonly games: readonly RunGame[];
}

export interface StoredRun extends RunHeader {
  /** Empty except in a tuning run. Such a run has one side, the planner as written, and a trial slot for each candidate. */
  readonly candidates: Candidate[];
  /** With each side's trial, or null for one that has not been played. */
  readonly games: (Omit<RunGame, "targets"> & { index: number; key: string; trials: (TrialSummary | null)[] })[];
}
