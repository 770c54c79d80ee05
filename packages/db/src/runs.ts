/** Experiments: what `bench` and `compare` keep. */
import { createHash } from "node:crypto";
import { InputError, type WireGame } from "@slalom/sim";
import type { Database, DbClient } from "./database";
import { MAX_NOTE_LENGTH } from "./games";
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
  /** With `bench --ceiling`. */
  ceiling?: number;
}>;

/** One side's result in one game. One that failed before it gave a legal plan scores 0. */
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

/** All that a side's results depend on, besides the games. */
export interface SideSetup {
  /** These are null where a run of release 1 did not keep them. */
  readonly seconds: number | null;
  readonly threads: number | null;
  /** The version of the built planners. Null for a program. */
  readonly build: string | null;
  /** A hash of each file that a program's command names. */
  readonly files: Readonly<Record<string, string>>;
}

export interface NewRun {
  readonly kind: RunKind;
  readonly sides: readonly string[];
  /** The sides without their budgets and builds. */
  readonly names: readonly string[];
  readonly setups: readonly SideSetup[];
  readonly settings: Readonly<Record<string, unknown>>;
  readonly version: string;
  readonly machine: string;
  readonly games: readonly RunGame[];
}

export interface RunHeader extends Omit<Run, "sides" | "settings" | "setups"> {
  readonly sides: string[];
  readonly setups: SideSetup[];
  readonly settings: Record<string, string | number | boolean>;
}

export interface RunRecord extends RunHeader {
  /** With each side's trial, or null for one that is still to be played. */
  readonly games: (Omit<RunGame, "targets"> & { index: number; key: string; trials: (TrialSummary | null)[] })[];
}

const noSuchRun = (id: number): InputError => new InputError(`there is no run ${id}: see \`slalom runs\``);
const hashOf = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 24);

/** The same for the same targets, however their numbers are written. */
export function keyOfTargets({ checkpoint_size, required, optional }: WireGame): string {
  const numbers = [checkpoint_size, required.length, ...[...required, ...optional].flatMap(({ x, y }) => [x, y])];
  return hashOf(numbers.map(Number).join());
}

function keysOf({ kind, sides, names, setups, settings, games }: NewRun): { key: string; commandKey: string } {
  return {
    key: hashOf(JSON.stringify([kind, sides, settings, setups, games])),
    commandKey: hashOf(JSON.stringify([kind, names, games])),
  };
}

/** The unfinished run that is the same in every way or, failing that, the latest one of the same sides and games. */
export async function findUnfinishedRun(
  db: DbClient,
  run: NewRun,
): Promise<{ run: RunHeader; isSame: boolean } | undefined> {
  const { key, commandKey } = keysOf(run);
  const rows = await db.run.findMany({ where: { commandKey, isFinished: false }, orderBy: { id: "desc" } });
  const row = rows.find((each) => each.key === key) ?? rows[0];
  return row && { run: toHeader(row), isSame: row.key === key };
}

export function createRun(db: Database, newRun: NewRun): Promise<number> {
  const { kind, version, machine, games } = newRun;
  const data = {
    ...{ kind, version, machine, ...keysOf(newRun), createdAt: Date.now(), updatedAt: Date.now() },
    sides: JSON.stringify(newRun.sides),
    setups: JSON.stringify(newRun.setups),
    settings: JSON.stringify(newRun.settings),
  };
  return db.$transaction(async (tx) => {
    const { id } = await tx.run.create({ data });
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
    const { count } = await tx.run.updateMany({ where: { id: runId }, data: { updatedAt: Date.now() } });
    if (count === 0) throw new InputError(`run ${runId} has been deleted`);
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
  await db.run.updateMany({ where: { id }, data: { isFinished: true, updatedAt: Date.now() } });
}

export async function saveRunNote(db: DbClient, id: number, note: string): Promise<void> {
  if (note.length > MAX_NOTE_LENGTH) throw new InputError(`a note takes at most ${MAX_NOTE_LENGTH} characters`);
  if ((await db.run.updateMany({ where: { id }, data: { note } })).count === 0) throw noSuchRun(id);
}

/** A run that used this one as a side has its own copy of the trials. */
export async function deleteRun(db: DbClient, id: number): Promise<void> {
  if ((await db.run.deleteMany({ where: { id } })).count === 0) throw noSuchRun(id);
}

/** Changes whenever a run comes, goes, gets a trial or gets a note. */
export async function runsVersion(db: DbClient): Promise<string> {
  return hashOf(JSON.stringify(await db.run.findMany({ select: { id: true, updatedAt: true, note: true } })));
}

/** Newest first. A run's trials change only together with its `updatedAt`. */
export async function listRuns(db: DbClient): Promise<RunHeader[]> {
  return (await db.run.findMany({ orderBy: { id: "desc" } })).map(toHeader);
}

function toHeader(run: Run): RunHeader {
  const [sides, settings]: [string[], RunHeader["settings"]] = [JSON.parse(run.sides), JSON.parse(run.settings)];
  // Release 1 had a planner's budget in its label, a program's in the settings, and a stored side's nowhere.
  const inferSetup = (label: string): SideSetup => {
    if (label.startsWith("run:")) return { seconds: null, threads: null, build: null, files: {} };
    const own = /^(?!cmd:|text:)[\w-]+:seconds=([^,]+),threads=(\d+)/.exec(label);
    const [seconds, threads] = [Number(own?.[1] ?? settings.seconds), Number(own?.[2] ?? settings.threads)];
    return { seconds, threads, build: own && run.version, files: {} };
  };
  return { ...run, sides, settings, setups: run.setups ? JSON.parse(run.setups) : sides.map(inferSetup) };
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
  if (!run) throw noSuchRun(id);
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
