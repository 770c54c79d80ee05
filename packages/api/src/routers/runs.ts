import { deleteRun, getRun, getRunGame, listRuns, saveRunNote } from "@slalom/db";
import { headlineOf, MAX_SIDES, rankSides, trialsOf } from "@slalom/experiments/statistics";
import { z } from "zod";
import { compareSides } from "../analyses/compare-sides";
import { action, dependsOn, id, router } from "../trpc";

const side = z.object({ runId: id, side: id.max(MAX_SIDES - 1) });

export const runsRouter = router({
  all: dependsOn("runs").query(async ({ ctx: { db, rememberRun } }) =>
    Promise.all(
      (await listRuns(db)).map(async (run) => ({
        ...run,
        ...(await rememberRun(["headline", run.id, run.updatedAt], async () =>
          headlineOf((await getRun(db, run.id)).games),
        )),
      })),
    ),
  ),

  /** With no `b`, side `a` alone. */
  compare: dependsOn("runs")
    .input(z.object({ a: side, b: side.nullable() }))
    .query(async ({ ctx: { db }, input: { a, b } }) =>
      compareSides(
        { run: await getRun(db, a.runId), side: a.side },
        b && { run: await getRun(db, b.runId), side: b.side },
      ),
    ),

  ranking: dependsOn("runs")
    .input(z.object({ runId: id }))
    .query(async ({ ctx, input }) => {
      const { games, sides } = await getRun(ctx.db, input.runId);
      return rankSides(trialsOf(games), sides.length);
    }),

  saveNote: action(z.object({ runId: id, note: z.string() })).mutation(({ ctx, input }) =>
    saveRunNote(ctx.db, input.runId, input.note),
  ),

  delete: action(z.object({ runId: id })).mutation(({ ctx, input }) => deleteRun(ctx.db, input.runId)),

  game: dependsOn("runs")
    .input(z.object({ runId: id, index: id }))
    .query(({ ctx, input }) => getRunGame(ctx.db, input.runId, input.index)),
});
