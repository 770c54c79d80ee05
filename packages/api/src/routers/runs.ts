import { deleteRun, getRun, hashPlayedGames, listRuns, type RunHeader, type StoredRun, saveRunNote } from "@slalom/db";
import {
  computeHeadline,
  describeProgress,
  describeRanking,
  nameSides,
  rankSides,
  summariseRematch,
  summariseTuning,
  toLetter,
} from "@slalom/experiments/statistics";
import * as z from "zod";
import { compareSides, type RunSide } from "../analyses/compare-sides";
import { explainTrial } from "../analyses/explain-game-in-run";
import { makeMemo } from "../memo";
import type { Services } from "../services";
import { found, id, procedure, router } from "../trpc";

const sideKey = z.object({ runId: id, side: id });

/** A large run is slow to read, and the list, the run's page and each of its games all need it. */
const rememberWholeRun = makeMemo(2);

async function readRun({ db, dbFile }: Services, header: RunHeader): Promise<StoredRun> {
  const run = await rememberWholeRun(["run", dbFile, header.id, header.updatedAt], () => getRun(db, header.id));
  return { ...run, ...header };
}

async function readSide(services: Services, { runId, side }: z.infer<typeof sideKey>): Promise<RunSide> {
  const header = (await listRuns(services.db)).find((each) => each.id === runId);
  const run = await readRun(services, found(header, `run ${runId}. It may have been deleted`));
  found(run.sides[side], `side ${toLetter(side)} in run ${runId}`);
  return { run, side };
}

const runProcedure = procedure
  .input(z.object({ runId: id }))
  .use(async ({ ctx, input, next }) => next({ ctx: await readSide(ctx, { ...input, side: 0 }) }));

/** With no `b`, side `a` is alone. A side is not set against itself. */
const pairProcedure = procedure
  .input(z.object({ a: sideKey, b: sideKey.nullable() }))
  .use(async ({ ctx, input: { a, b }, next }) => {
    const isAlone = !b || (b.runId === a.runId && b.side === a.side);
    return next({ ctx: { a: await readSide(ctx, a), b: isAlone ? null : await readSide(ctx, b) } });
  });

export const runsRouter = router({
  all: procedure.query(async ({ ctx }) => {
    const rows = [];
    // One at a time, so that they are not all in memory at once.
    for (const header of (await listRuns(ctx.db)).toReversed()) {
      const summary = await ctx.rememberRun(["headline", header.id, header.updatedAt, header.isFinished], async () => {
        const run = await readRun(ctx, header);
        return { ...computeHeadline(run), gamesKey: hashPlayedGames(run), names: nameSides(run.sides) };
      });
      const { contest, settings, ...shown } = header;
      rows.push({ ...shown, ...summary });
    }
    return rows.reverse();
  }),
  compare: pairProcedure.query(({ ctx: { a, b } }) => compareSides(a, b)),
  game: pairProcedure
    .input(z.object({ index: id }))
    .query(async ({ ctx: { db, a, b }, input: { index } }) =>
      found(await explainTrial(db, a, b, index), `result for game ${index + 1} of run ${a.run.id}`),
    ),
  ranking: runProcedure.query(({ ctx: { run } }) => {
    const sides = rankSides(run.games, nameSides(run.sides));
    return { sides, progress: describeProgress(run), verdict: describeRanking(sides) };
  }),
  rematch: runProcedure.query(({ ctx: { run } }) => ({ ...summariseRematch(run), progress: describeProgress(run) })),
  tuning: runProcedure.query(({ ctx: { run } }) => ({ ...summariseTuning(run), progress: describeProgress(run) })),

  saveNote: procedure
    .input(z.object({ runId: id, note: z.string() }))
    .mutation(({ ctx, input }) => saveRunNote(ctx.db, input.runId, input.note)),
  delete: procedure
    .input(z.object({ runId: id }))
    .mutation(({ ctx, input }) => deleteRun(ctx.db, ctx.dbFile, input.runId)),
});
