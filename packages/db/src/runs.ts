/** Experiments: what `bench`, `compare`, `tune` and `rematch` store. */
import { createHash } from "node:crypto";
import { formatCommand, InputError } from "@slalom/runtime";
import type { WireGame } from "@slalom/sim";
import type { Database, DbClient } from "./database";
import { MAX_NOTE_LENGTH } from "./games";
import type { Run } from "./generated/client";
import { parseStored, readPlan, TARGETS, writeJson, writeTargets } from "./json-columns";
import type { Candidate, NewRun, RunGame, RunHeader, StoredRun, Trial, TrialSummary } from "./runs-shapes";
import * as shapes from "./runs-shapes";

export * from "./runs-shapes";

/** The command that plays a run reports every two seconds, and is taken to be gone after this long. */
const SILENCE_MS = 15_000;

export const makeNoRunError = (id: number): InputError =>
  new InputError(`there is no run ${id}: see \`${formatCommand("runs")}\``);
const hashText = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 24);

/** The same for the same targets, however their numbers are written. */
export function hashTargets({ checkpoint_size, required, optional }: WireGame): string {
  const numbers = [checkpoint_size, required.length, ...[...required, ...optional].flatMap(({ x, y }) => [x, y])];
  return hashText(numbers.map(Number).join());
}

/** The same for two runs that have played the same games, in any order. */
export function hashPlayedGames({ games }: StoredRun): string {
  return hashText(`${games.flatMap(({ key, trials }) => (trials.every(Boolean) ? key : [])).sort()}`);
}

/** Given an earlier run, the new one starts with its candidates, and with its trials of the same games and seeds. */
export function createRun(db: Database, { games, contest, ...run }: NewRun, earlierId = 0): Promise<number> {
  const [sides = "", setups, settings = ""] = [run.sides, run.setups, run.settings].map((each) => JSON.stringify(each));
  const times = { createdAt: Date.now(), updatedAt: Date.now() };
  const data = { ...run, ...times, sides, setups, settings, contest: writeJson(contest ?? null) };
  const rows = games.map(({ targets, played = null, ...game }, index) => {
    return { ...game, index, key: hashTargets(targets), targets: writeTargets(targets), played: writeJson(played) };
  });
  return db.$transaction(async (tx) => {
    const { id: runId } = await tx.run.create({ data: { ...data, games: { createMany: { data: rows } } } });
    await tx.$executeRaw`
      INSERT INTO Candidate (runId, side, planner, "values", isStart)
      SELECT ${runId}, side, planner, "values", isStart FROM Candidate WHERE runId = ${earlierId}`;
    await tx.$executeRaw`
      WITH new AS MATERIALIZED (SELECT "index", key, seed FROM RunGame WHERE runId = ${runId})
      INSERT OR IGNORE INTO Trial (runId, "index", side, score, pointSteps, fault, detail, machine, plan)
      SELECT ${runId}, new."index", side, score, pointSteps, fault, detail, machine, plan
      FROM RunGame AS old JOIN Trial USING (runId, "index") CROSS JOIN new USING (key, seed) WHERE old.runId = ${earlierId}`;
    return runId;
  });
}

/** Stores trials of one game together, by side. A trial that is stored already stays as it is. */
export function saveTrials(db: Database, runId: number, index: number, trials: [number, Trial][]): Promise<void> {
  return db.$transaction(async (tx) => {
    await updateRun(tx, runId, { updatedAt: Date.now() });
    for (const [side, { score, pointSteps, fault, detail, measurement, machine, plan }] of trials)
      await tx.$executeRaw`
        INSERT OR IGNORE INTO Trial (runId, "index", side, score, pointSteps, fault, detail, measurement, machine, plan)
        VALUES (${runId}, ${index}, ${side}, ${score}, ${writeJson(pointSteps)}, ${fault}, ${detail},
          ${writeJson(measurement)}, ${machine}, ${writeJson(plan)})`;
  });
}

/** Adds candidates to a tuning run that has `firstSide` of them so far. */
export function saveCandidates(db: Database, runId: number, added: Candidate[], firstSide: number): Promise<void> {
  return db.$transaction(async (tx) => {
    await updateRun(tx, runId, { updatedAt: Date.now() });
    if ((await tx.candidate.count({ where: { runId } })) !== firstSide)
      throw new InputError(`another command is playing run ${runId}: add --fresh to start a separate run`);
    await tx.candidate.createMany({
      data: added.map((each, i) => ({ ...each, runId, side: firstSide + i, values: JSON.stringify(each.values) })),
    });
  });
}

/** Changes only the given fields, so that the command and a note from the dashboard never overwrite each other. */
export async function updateRun(db: DbClient, id: number, data: Partial<Run>): Promise<void> {
  if ((data.note?.length ?? 0) > MAX_NOTE_LENGTH)
    throw new InputError(`a note takes at most ${MAX_NOTE_LENGTH} characters`);
  if ((await db.run.updateMany({ where: { id }, data })).count === 0) throw makeNoRunError(id);
}

export const saveRunNote = (db: DbClient, id: number, note: string): Promise<void> => updateRun(db, id, { note });

/** Changes whenever a run comes, goes, gets a trial or a note, or changes its state. */
export async function readRunsVersion(db: DbClient): Promise<string> {
  const runs = await db.run.findMany({
    select: { id: true, updatedAt: true, note: true, isFinished: true, aliveAt: true },
  });
  return hashText(JSON.stringify(runs.map((run) => [run.id, run.updatedAt, run.note, judgeState(run)])));
}

function judgeState({ isFinished, aliveAt }: Pick<Run, "isFinished" | "aliveAt">): RunHeader["state"] {
  if (isFinished) return "finished";
  return Date.now() - (aliveAt ?? 0) < SILENCE_MS ? "running" : "interrupted";
}

/** Newest first. A run's trials change only together with its `updatedAt`. */
export async function listRuns(db: DbClient): Promise<RunHeader[]> {
  return (await db.run.findMany({ orderBy: { id: "desc" } })).map(toHeader);
}

function toHeader(run: Run): RunHeader {
  return {
    ...run,
    state: judgeState(run),
    sides: parseStored(shapes.LABELS, run.sides, "a run's sides"),
    settings: parseStored(shapes.RUN_SETTINGS, run.settings, "a run's settings"),
    setups: parseStored(shapes.SIDE_SETUP.array(), run.setups, "a run's setups") ?? [],
    contest: parseStored(shapes.REMATCH_CONTEST, run.contest, "a rematch's contest"),
  };
}

const readPlayed = (text: string | null): RunGame["played"] =>
  parseStored(shapes.PLAYED_RESULT, text, "a game's results");

/** A run with its results, but with no targets or plans. */
export async function getRun(db: DbClient, runId: number): Promise<StoredRun> {
  const run = await db.run.findUnique({ where: { id: runId } });
  if (!run) throw makeNoRunError(runId);
  const header = toHeader(run);
  const where = { runId };
  const rows = await db.runGame.findMany({ where, orderBy: { index: "asc" }, omit: { runId: true, targets: true } });
  const candidates = (await db.candidate.findMany({ where, orderBy: { side: "asc" } })).map(
    ({ planner, values, isStart }) => ({
      planner,
      values: parseStored(shapes.CANDIDATE_VALUES, values, "a candidate's values"),
      isStart,
    }),
  );
  const numSlots = run.kind === "tune" ? candidates.length : header.sides.length;
  const games = rows.map((row) => ({ ...row, played: readPlayed(row.played), trials: new Array(numSlots).fill(null) }));
  // A running search may have stored trials of further candidates by now.
  const trials = await db.trial.findMany({
    where: { runId, side: { lt: numSlots } },
    omit: { plan: true, runId: true },
  });
  for (const { index, side, ...row } of trials) {
    const pointSteps = parseStored(shapes.POINT_STEPS, row.pointSteps, "a trial's points");
    const measurement = parseStored(shapes.MEASUREMENT, row.measurement, "a trial's timings");
    games[index]?.trials.splice(side, 1, { ...row, pointSteps, measurement });
  }
  return { ...header, candidates, games };
}

type Plans = (string[] | null | undefined)[];

/** One game of a run, with each side's plan. */
export async function getRunGame(db: DbClient, runId: number, index: number): Promise<RunGame & { plans: Plans }> {
  const game = await db.runGame.findUnique({ where: { runId_index: { runId, index } }, include: { trials: true } });
  if (!game) throw new InputError(`run ${runId} has no game ${index + 1}`);
  const plans: Plans = [];
  for (const { side, plan } of game.trials) plans[side] = readPlan(plan);
  const { name, family, seed, par } = game;
  const targets = parseStored(TARGETS, game.targets, "a game's targets");
  return { name, family, seed, par, targets, played: readPlayed(game.played), plans };
}

/** The estimates that earlier runs of a version have stored, by their games' keys. */
export async function readEstimates(db: DbClient, version: string): Promise<Map<string, number>> {
  const rows = await db.$queryRaw<{ key: string; estimate: number }[]>`
    SELECT RunGame.key, measurement ->> 'reference' AS estimate
    FROM Run JOIN RunGame ON runId = id JOIN Trial USING (runId, "index")
    WHERE kind = 'bench' AND version = ${version} AND par IS NULL AND estimate IS NOT NULL`;
  return new Map(rows.map(({ key, estimate }) => [key, estimate]));
}

type Found = { readonly index: number; readonly trial: TrialSummary };

/** Looks up one side's trials by their games' keys. Where a run has one game several times, the seed tells which. */
export function makeTrialFinder(run: StoredRun, side: number): (key: string, seed: number) => Found | undefined {
  const byKey = new Map<string, Found>();
  for (const { key, seed, index, trials } of run.games) {
    const trial = trials[side];
    if (trial) byKey.set(key, { index, trial }).set(`${key} ${seed}`, { index, trial });
  }
  return (key, seed) => byKey.get(`${key} ${seed}`) ?? byKey.get(key);
}
