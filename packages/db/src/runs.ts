/** Experiments: what `bench`, `compare` and `tune` store. */
import { createHash } from "node:crypto";
import { formatCommand, InputError, type WireGame } from "@slalom/sim";
import * as z from "zod";
import type { Database, DbClient } from "./database";
import { MAX_NOTE_LENGTH } from "./games";
import type { Fault, Run, RunKind } from "./generated/client";
import { parseStored, readPlan, TARGETS, writeJson, writeTargets } from "./json-columns";

export interface RunGame {
  readonly name: string;
  readonly family: string;
  readonly seed: number;
  readonly par: number | null;
  readonly targets: WireGame;
}

export const measurementSchema = z.object({
  /** The game's par or, where it has none, its spline estimate. */
  reference: z.number(),
  /** Milliseconds to the first plan that scored, and to the first good one. Null where none came. */
  firstPlanMs: z.number().nullable(),
  goodPlanMs: z.number().nullable(),
  overrunMs: z.number(),
  /** The most memory that the process has held so far. */
  peakMiB: z.number(),
  /** With `bench --ceiling`. */
  ceiling: z.number().optional(),
  /** When each better plan came, with the steps of its last points. Plans that can reach no record are left out. */
  improvements: z.array(z.object({ ms: z.number(), score: z.int(), lastSteps: z.array(z.int()) })).optional(),
});
export type Measurement = z.infer<typeof measurementSchema>;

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

const setupSchema = z.object({
  /** These are null where a run of 0.1.0 did not keep them. */
  seconds: z.number().nullable(),
  threads: z.number().nullable(),
  /** The version of the built planners. Null for a program. */
  build: z.string().nullable(),
  /** A hash of each file that a program's command names. */
  files: z.record(z.string(), z.string()),
});
/** All that a side's results depend on, besides the games. */
export type SideSetup = z.infer<typeof setupSchema>;

const labelsSchema = z.array(z.string());
const stepsSchema = z.array(z.int());
const settingsSchema = z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), labelsSchema]));
const valuesSchema = z.record(z.string(), z.union([z.string(), z.number()]));

/** One set of parameter values in a tuning run. */
export interface Candidate {
  /** The text that plays it, as `--planner` takes it. */
  readonly planner: string;
  readonly values: Readonly<z.infer<typeof valuesSchema>>;
  readonly isStart: boolean;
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
  readonly settings: z.infer<typeof settingsSchema>;
}

export interface RunRecord extends RunHeader {
  /** Empty except in a tuning run. Such a run has one side, the planner as written, and a trial slot for each candidate. */
  readonly candidates: Candidate[];
  /** With each side's trial, or null for one that has not been played. */
  readonly games: (Omit<RunGame, "targets"> & { index: number; key: string; trials: (TrialSummary | null)[] })[];
}

const makeNoRunError = (id: number): InputError =>
  new InputError(`there is no run ${id}: see \`${formatCommand("runs")}\``);
const hashText = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 24);

/** The same for the same targets, however their numbers are written. */
export function hashTargets({ checkpoint_size, required, optional }: WireGame): string {
  const numbers = [checkpoint_size, required.length, ...[...required, ...optional].flatMap(({ x, y }) => [x, y])];
  return hashText(numbers.map(Number).join());
}

/** The same for two runs that have played the same games, in any order. */
export function hashPlayedGames({ games }: RunRecord): string {
  const keys = games.filter(({ trials }) => trials.every(Boolean)).map(({ key }) => key);
  return hashText(keys.sort().join());
}

function computeKeys({ kind, sides, names, setups, settings, games }: NewRun): { key: string; commandKey: string } {
  return {
    key: hashText(JSON.stringify([kind, sides, settings, setups, games])),
    commandKey: hashText(JSON.stringify([kind, names, games])),
  };
}

/** Finds an unfinished run that is the same in every way. If there is none, finds the latest with the same sides and games. */
export async function findUnfinishedRun(
  db: DbClient,
  run: NewRun,
): Promise<{ run: RunHeader; isSame: boolean } | undefined> {
  const { key, commandKey } = computeKeys(run);
  const rows = await db.run.findMany({ where: { commandKey, isFinished: false }, orderBy: { id: "desc" } });
  const row = rows.find((each) => each.key === key) ?? rows[0];
  return row && { run: toHeader(row), isSame: row.key === key };
}

export function createRun(db: Database, newRun: NewRun): Promise<number> {
  const { kind, version, machine, games } = newRun;
  const data = {
    ...computeKeys(newRun),
    kind,
    version,
    machine,
    createdAt: Date.now(),
    updatedAt: Date.now(),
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
        key: hashTargets(game.targets),
        targets: writeTargets(game.targets),
      })),
    });
    return id;
  });
}

/** Stores trials of one game together, for the sides from `firstSide` on. Trials that are stored already stay as they are. */
export async function saveTrials(
  db: Database,
  runId: number,
  index: number,
  trials: readonly Trial[],
  firstSide = 0,
): Promise<void> {
  await db.$transaction(async (tx) => {
    await touchRun(tx, runId);
    if (await tx.trial.count({ where: { runId, index, side: firstSide } })) return;
    await tx.trial.createMany({
      data: trials.map(({ score, fault, detail, machine, pointSteps, measurement, plan }, i) => ({
        runId,
        index,
        side: firstSide + i,
        score,
        fault,
        detail,
        machine,
        pointSteps: JSON.stringify(pointSteps),
        measurement: writeJson(measurement),
        plan: writeJson(plan),
      })),
    });
  });
}

/** Adds candidates to a tuning run that has `firstSide` of them so far. */
export async function saveCandidates(
  db: Database,
  runId: number,
  candidates: readonly Candidate[],
  firstSide: number,
): Promise<void> {
  await db.$transaction(async (tx) => {
    await touchRun(tx, runId);
    if ((await tx.candidate.count({ where: { runId } })) !== firstSide)
      throw new InputError(`another command is playing run ${runId}: add --fresh to start a separate run`);
    await tx.candidate.createMany({
      data: candidates.map((each, i) => ({ ...each, runId, side: firstSide + i, values: JSON.stringify(each.values) })),
    });
  });
}

async function touchRun(db: DbClient, id: number): Promise<void> {
  const { count } = await db.run.updateMany({ where: { id }, data: { updatedAt: Date.now() } });
  if (count === 0) throw new InputError(`run ${id} has been deleted`);
}

export async function finishRun(db: DbClient, id: number): Promise<void> {
  await db.run.updateMany({ where: { id }, data: { isFinished: true, updatedAt: Date.now() } });
}

export async function saveRunNote(db: DbClient, id: number, note: string): Promise<void> {
  if (note.length > MAX_NOTE_LENGTH) throw new InputError(`a note takes at most ${MAX_NOTE_LENGTH} characters`);
  if ((await db.run.updateMany({ where: { id }, data: { note } })).count === 0) throw makeNoRunError(id);
}

/** A run that used this one as a side has its own copy of the trials. */
export async function deleteRun(db: DbClient, id: number): Promise<void> {
  if ((await db.run.deleteMany({ where: { id } })).count === 0) throw makeNoRunError(id);
}

/** Changes whenever a run comes, goes, gets a trial or gets a note. */
export async function readRunsVersion(db: DbClient): Promise<string> {
  return hashText(JSON.stringify(await db.run.findMany({ select: { id: true, updatedAt: true, note: true } })));
}

/** Newest first. A run's trials change only together with its `updatedAt`. */
export async function listRuns(db: DbClient): Promise<RunHeader[]> {
  return (await db.run.findMany({ orderBy: { id: "desc" } })).map(toHeader);
}

function toHeader(run: Run): RunHeader {
  const sides = parseStored(labelsSchema, run.sides, "a run's sides");
  const settings = parseStored(settingsSchema, run.settings, "a run's settings");
  // 0.1.0 had a planner's budget in its label, a program's in the settings, and a stored side's nowhere.
  const inferSetup = (label: string): SideSetup => {
    if (label.startsWith("run:")) return { seconds: null, threads: null, build: null, files: {} };
    const own = /^(?!cmd:|text:)[\w-]+:seconds=([^,]+),threads=(\d+)/.exec(label);
    const seconds = Number(own?.[1] ?? settings.seconds);
    const threads = Number(own?.[2] ?? settings.threads);
    return { seconds, threads, build: own && run.version, files: {} };
  };
  const setups = parseStored(setupSchema.array(), run.setups, "a run's setups") ?? sides.map(inferSetup);
  return { ...run, sides, settings, setups };
}

/** Looks up one side's trials by their games' keys. Where a run has one game several times, the seed tells which. */
export function makeTrialFinder(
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
  if (!run) throw makeNoRunError(id);
  const header = toHeader(run);
  const games = await db.runGame.findMany({
    where: { runId: id },
    orderBy: { index: "asc" },
    omit: { runId: true, targets: true },
  });
  const rows = await db.candidate.findMany({ where: { runId: id }, orderBy: { side: "asc" } });
  const candidates = rows.map(({ planner, values, isStart }) => ({
    planner,
    values: parseStored(valuesSchema, values, "a candidate's values"),
    isStart,
  }));
  const numSlots = run.kind === "tune" ? candidates.length : header.sides.length;
  const slots = games.map(() => new Array<TrialSummary | null>(numSlots).fill(null));
  // A running search may have stored trials of further candidates by now.
  const where = { runId: id, side: { lt: numSlots } };
  for (const { index, side, ...trial } of await db.trial.findMany({ where, omit: { runId: true, plan: true } })) {
    slots[index]?.splice(side, 1, {
      ...trial,
      pointSteps: parseStored(stepsSchema, trial.pointSteps, "a trial's points"),
      measurement: parseStored(measurementSchema, trial.measurement, "a trial's timings"),
    });
  }
  return { ...header, candidates, games: games.map((game) => ({ ...game, trials: slots[game.index] ?? [] })) };
}

/** One game of a run, with each side's plan. */
export async function getRunGame(
  db: DbClient,
  runId: number,
  index: number,
): Promise<RunGame & { plans: (string[] | null)[] }> {
  const game = await db.runGame.findUnique({
    where: { runId_index: { runId, index } },
    include: { trials: { orderBy: { side: "asc" }, select: { side: true, plan: true } } },
  });
  if (!game) throw new InputError(`run ${runId} has no game ${index + 1}`);
  const { name, family, seed, par, targets, trials } = game;
  const plans = new Array<string[] | null>((trials.at(-1)?.side ?? -1) + 1).fill(null);
  for (const { side, plan } of trials) plans[side] = readPlan(plan);
  return { name, family, seed, par, targets: parseStored(TARGETS, targets, "a game's targets"), plans };
}
