import { type DbClient, deleteRun, getRun, getRunGame, hashPlayedGames, listRuns, saveRunNote } from "@slalom/db";
import {
  computeHeadline,
  describeRanking,
  MAX_SIDES,
  nameSides,
  rankSides,
  type SideStanding,
  summariseTuning,
} from "@slalom/experiments/statistics";
import { InputError } from "@slalom/sim";
import { z } from "zod";
import { compareSides, describeFailures } from "../analyses/compare-sides";
import { action, dependsOn, id, router } from "../trpc";

const side = z.object({ runId: id, side: id.max(MAX_SIDES - 1) });

async function rankRun(db: DbClient, runId: number): Promise<SideStanding[]> {
  const { games, sides } = await getRun(db, runId);
  return rankSides(games, nameSides(sides));
}

export const runsRouter = router({
  all: dependsOn("runs").query(async ({ ctx: { db, rememberRun } }) =>
    Promise.all(
      (await listRuns(db)).map(async (run) => ({
        ...run,
        names: nameSides(run.sides),
        ...(await rememberRun(["headline", run.id, run.updatedAt], async () => {
          const record = await getRun(db, run.id);
          return { ...computeHeadline(record), gamesKey: hashPlayedGames(record) };
        })),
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
    .query(({ ctx, input }) => rankRun(ctx.db, input.runId)),

  rankingVerdict: dependsOn("runs")
    .input(z.object({ runId: id }))
    .query(async ({ ctx, input }) => {
      const { games, sides } = await getRun(ctx.db, input.runId);
      const names = nameSides(sides);
      const failures = names.flatMap((name, side) =>
        describeFailures(
          name,
          games.map(({ trials }) => trials[side]),
        ),
      );
      return [...describeRanking(rankSides(games, names)), ...failures];
    }),

  tuning: dependsOn("runs")
    .input(z.object({ runId: id }))
    .query(async ({ ctx, input }) => {
      const run = await getRun(ctx.db, input.runId);
      if (run.kind !== "tune") throw new InputError(`run ${run.id} is not a tuning run`);
      return summariseTuning(run);
    }),

  saveNote: action(z.object({ runId: id, note: z.string() })).mutation(({ ctx, input }) =>
    saveRunNote(ctx.db, input.runId, input.note),
  ),

  delete: action(z.object({ runId: id })).mutation(({ ctx, input }) => deleteRun(ctx.db, input.runId)),

  game: dependsOn("runs")
    .input(z.object({ runId: id, index: id }))
    .query(({ ctx, input }) => getRunGame(ctx.db, input.runId, input.index)),
});
