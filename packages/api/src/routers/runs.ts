import { type Database, deleteRun, findRun, getRun, hashPlayedGames, listRuns, saveRunNote } from "@slalom/db";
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
import { found, id, procedure, router } from "../trpc";

const sideKey = z.object({ runId: id, side: id });

async function readSide(db: Database, { runId, side }: z.infer<typeof sideKey>, known?: RunSide): Promise<RunSide> {
  const run =
    known?.run.id === runId ? known.run : found(await findRun(db, runId), `run ${runId}. It may have been deleted`);
  found(run.sides[side], `side ${toLetter(side)} in run ${runId}`);
  return { run, side };
}

const runProcedure = procedure
  .input(z.object({ runId: id }))
  .use(async ({ ctx, input, next }) => next({ ctx: await readSide(ctx.db, { ...input, side: 0 }) }));

/** With no `b`, side `a` is alone. A side is not set against itself. */
const pairProcedure = procedure
  .input(z.object({ a: sideKey, b: sideKey.nullable() }))
  .use(async ({ ctx, input, next }) => {
    const a = await readSide(ctx.db, input.a);
    const b = input.b && (await readSide(ctx.db, input.b, a));
    return next({ ctx: { a, b: b?.run === a.run && b.side === a.side ? null : b } });
  });

export const runsRouter = router({
  all: procedure.query(async ({ ctx: { db, rememberRun } }) =>
    Promise.all(
      (await listRuns(db)).map(async ({ contest, settings, ...header }) => ({
        ...header,
        names: nameSides(header.sides),
        ...(await rememberRun(["headline", header.id, header.updatedAt], async () => {
          const run = await getRun(db, header.id);
          return { ...computeHeadline(run), gamesKey: hashPlayedGames(run) };
        })),
      })),
    ),
  ),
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
  delete: procedure.input(z.object({ runId: id })).mutation(({ ctx, input }) => deleteRun(ctx.db, input.runId)),
});
