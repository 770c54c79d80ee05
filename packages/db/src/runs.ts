/** Experiments: what `bench` and `compare` keep. */
import { createHash } from "node:crypto";
import { InputError, type WireGame } from "@slalom/sim";
import type { Database, DbClient } from "./database";
import type { Fault, Run, RunKind } from "./generated/client";
import { readPlan, writeJson, writeTargets } from "./json-columns";

export interface RunGame {
  readonly name: string;
  readonly family: string;
  readonly seed: number;
  readonly par: number | null;
  readonly targets: WireGame;
}

export type Measurement = Readonly<{
  /** The game's par or, where it has none, its spline estimate. */
  reference: number;
  /** Milliseconds to the first plan that scored, and to the first good one. Null where none came. */
  firstPlanMs: number | null;
  goodPlanMs: number | null;
  overrunMs: number;
  /** The most memory that the process has held so far. */
  peakMiB: number;
}>;

/** One side's result in one game. A trial with a fault scores 0. */
export interface Trial {
  readonly score: number;
  /** The step, from 1, of each point. */
  readonly pointSteps: readonly number[];
  readonly plan: readonly string[] | null;
  readonly fault: Fault | null;
  readonly detail: string | null;
  readonly measurement: Measurement | null;
  readonly machine: string;
}

/** Lists of trials leave the plans out, which are most of the bytes. */
export type TrialSummary = Omit<Trial, "plan">;

export interface NewRun {
  readonly kind: RunKind;
  readonly sides: readonly string[];
  readonly settings: Readonly<Record<string, unknown>>;
  readonly version: string;
  readonly machine: string;
  readonly games: readonly RunGame[];
}

export interface RunHeader extends Omit<Run, "sides" | "settings"> {
  readonly sides: string[];
  readonly settings: Record<string, string | number | boolean>;
}

export interface RunRecord extends RunHeader {
  /** With each side's trial, or null for one that is still to be played. */
  readonly games: (Omit<RunGame, "targets"> & { index: number; key: string; trials: (TrialSummary | null)[] })[];
}

const hashOf = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 24);

/** The same for the same targets, however their numbers are spelled. */
export function keyOfTargets({ checkpoint_size, required, optional }: WireGame): string {
  const numbers = [checkpoint_size, required.length, ...[...required, ...optional].flatMap(({ x, y }) => [x, y])];
  return hashOf(numbers.map(Number).join());
}

/** Takes up the unfinished run with the same sides, settings, version and games, or else starts one. */
export async function openRun(db: Database, { games, ...run }: NewRun, mayResume: boolean): Promise<number> {
  const key = hashOf(JSON.stringify([run.kind, run.sides, run.settings, run.version, games]));
  const unfinished =
    mayResume && (await db.run.findFirst({ where: { key, isFinished: false }, orderBy: { id: "desc" } }));
  if (unfinished) return unfinished.id;

  const [sides, settings, now] = [JSON.stringify(run.sides), JSON.stringify(run.settings), Date.now()];
  return db.$transaction(async (tx) => {
    const { id } = await tx.run.create({ data: { ...run, key, sides, settings, createdAt: now, updatedAt: now } });
    await tx.runGame.createMany({
      data: games.map((game, index) => ({
        ...game,
        runId: id,
        index,
        key: keyOfTargets(game.targets),
        targets: writeTargets(game.targets),
      })),
    });
    return id;
  });
}

/** Stores all sides of one game together. A game that is stored already keeps its first trials. */
export async function saveTrials(db: Database, runId: number, index: number, trials: readonly Trial[]): Promise<void> {
  await db.$transaction(async (tx) => {
    await tx.run.update({ where: { id: runId }, data: { updatedAt: Date.now() } });
    if (await tx.trial.count({ where: { runId, index } })) return;
    await tx.trial.createMany({
      data: trials.map(({ score, fault, detail, machine, pointSteps, measurement, plan }, side) => ({
        ...{ runId, index, side, score, fault, detail, machine },
        pointSteps: JSON.stringify(pointSteps),
        measurement: writeJson(measurement),
        plan: writeJson(plan),
      })),
    });
  });
}

export async function finishRun(db: DbClient, id: number): Promise<void> {
  await db.run.update({ where: { id }, data: { isFinished: true, updatedAt: Date.now() } });
}

/** Newest first. A run changes only together with its `updatedAt`. */
export async function listRuns(db: DbClient): Promise<RunHeader[]> {
  return (await db.run.findMany({ orderBy: { id: "desc" } })).map(toHeader);
}

function toHeader(run: Run): RunHeader {
  return { ...run, sides: JSON.parse(run.sides), settings: JSON.parse(run.settings) };
}

/** Looks up one side's trials by their games' keys. Where a run has one game several times, the seed tells which. */
export function trialFinder(
  run: RunRecord,
  side: number,
): (key: string, seed: number) => { index: number; trial: TrialSummary } | undefined {
  const byKey = new Map<string, { index: number; trial: TrialSummary }>();
  for (const { key, seed, index, trials } of run.games) {
    const trial = trials[side];
    if (trial) byKey.set(key, { index, trial }).set(`${key} ${seed}`, { index, trial });
  }
  return (key, seed) => byKey.get(`${key} ${seed}`) ?? byKey.get(key);
}

/** A run with its results, but with no targets or plans. */
export async function getRun(db: DbClient, id: number): Promise<RunRecord> {
  const run = await db.run.findUnique({ where: { id } });
  if (!run) throw new InputError(`there is no run ${id}: see \`slalom runs\``);
  const header = toHeader(run);
  const games = await db.runGame.findMany({
    where: { runId: id },
    orderBy: { index: "asc" },
    omit: { runId: true, targets: true },
  });
  const slots = games.map(() => header.sides.map((): TrialSummary | null => null));
  for (const { index, side, ...trial } of await db.trial.findMany({
    where: { runId: id },
    omit: { runId: true, plan: true },
  })) {
    slots[index]?.splice(side, 1, {
      ...trial,
      pointSteps: JSON.parse(trial.pointSteps),
      measurement: JSON.parse(trial.measurement ?? "null"),
    });
  }
  return { ...header, games: games.map((game) => ({ ...game, trials: slots[game.index] ?? [] })) };
}

/** One game of a run, with each side's plan. */
export async function getRunGame(
  db: DbClient,
  runId: number,
  index: number,
): Promise<RunGame & { plans: (string[] | null)[] }> {
  const game = await db.runGame.findUnique({
    where: { runId_index: { runId, index } },
    include: { trials: { orderBy: { side: "asc" }, select: { plan: true } } },
  });
  if (!game) throw new InputError(`run ${runId} has no game ${index + 1}`);
  const { name, family, seed, par, targets, trials } = game;
  return { name, family, seed, par, targets: JSON.parse(targets), plans: trials.map(({ plan }) => readPlan(plan)) };
}
