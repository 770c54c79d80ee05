import { deleteRun, getRun, getRunGame, hashPlayedGames, listRuns, saveRunNote, type TrialSummary } from "@slalom/db";
import {
  computeHeadline,
  describeRanking,
  MAX_SIDES,
  nameSides,
  rankSides,
  summariseTuning,
} from "@slalom/experiments/statistics";
import { InputError } from "@slalom/runtime";
import * as z from "zod";
import { compareSides, describeFailures } from "../analyses/compare-sides";
import { action, dependsOn, id, router } from "../trpc";

const side = z.object({ runId: id, side: id.max(MAX_SIDES - 1) });
/** Starts a query about one run, which the query finds in `ctx.run`. */
const runProcedure = dependsOn("runs")
  .input(z.object({ runId: id }))
  .use(async ({ ctx, input, next }) => next({ ctx: { run: await getRun(ctx.db, input.runId) } }));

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

  ranking: runProcedure.query(({ ctx: { run } }) => rankSides(run.games, nameSides(run.sides))),

  rankingVerdict: runProcedure.query(({ ctx: { run } }) => {
    const names = nameSides(run.sides);
    const listTrials = (side: number): (TrialSummary | null | undefined)[] =>
      run.games.map(({ trials }) => trials[side]);
    const failures = names.flatMap((name, side) => describeFailures(name, listTrials(side)));
    return [...describeRanking(rankSides(run.games, names)), ...failures];
  }),

  tuning: runProcedure.query(({ ctx: { run } }) => {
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
