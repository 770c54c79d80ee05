import { getRun, getRunGame, listRuns } from "@slalom/db";
import { headlineOf } from "@slalom/experiments/statistics";
import { z } from "zod";
import { compareSides } from "../compare-sides";
import { id, procedure, router } from "../trpc";

const side = z.object({ runId: id, side: id.max(1) });

export const runsRouter = router({
  all: procedure.query(async ({ ctx: { db, runHeadlines } }) =>
    Promise.all(
      (await listRuns(db)).map(async (run) => ({
        ...run,
        ...(await runHeadlines.get(`${run.id}.${run.updatedAt}`, async () =>
          headlineOf((await getRun(db, run.id)).games),
        )),
      })),
    ),
  ),

  /** With no `b`, side `a` alone. */
  compare: procedure
    .input(z.object({ a: side, b: side.nullable() }))
    .query(async ({ ctx: { db }, input: { a, b } }) =>
      compareSides(
        { run: await getRun(db, a.runId), side: a.side },
        b && { run: await getRun(db, b.runId), side: b.side },
      ),
    ),

  game: procedure
    .input(z.object({ runId: id, index: id }))
    .query(({ ctx, input }) => getRunGame(ctx.db, input.runId, input.index)),
});
