import { getStandings, listResults, readSnapshot } from "@slalom/db";
import { DOUBLING_PERIOD } from "@slalom/sim";
import { z } from "zod";
import { horizonOf, projectOutlook } from "../outlook";
import { readRace, readSeries, sampleGameIds } from "../standings-history";
import { contestProcedure, id, router } from "../trpc";

const players = z.array(z.string()).max(1000);

/** About the standings after a game or, given none, as they stand. */
const standingsProcedure = contestProcedure
  .input(z.object({ upTo: id.optional() }))
  .use(async ({ ctx, input: { upTo }, next }) => {
    const standings = await (upTo === undefined
      ? ctx.standingsOf(ctx.contest)
      : getStandings(ctx.db, ctx.contest.id, upTo));
    return next({ ctx: { standings } });
  });

export const standingsRouter = router({
  table: standingsProcedure.query(({ ctx }) => ctx.standings),

  /** Every game's ranks, from which a caller can sum exact totals. */
  series: contestProcedure.input(z.object({ players })).query(async ({ ctx, input }) => {
    const { gameId } = await ctx.standingsOf(ctx.contest);
    return readSnapshot(ctx.db, (db) => readSeries(db, ctx.contest.id, input.players, gameId));
  }),

  /** For charts: its size and cost do not grow with the range. */
  race: contestProcedure.input(z.object({ players, from: id.min(1), to: id })).query(async ({ ctx, input }) => {
    const gameIds = sampleGameIds(input.from, Math.min(input.to, (await ctx.standingsOf(ctx.contest)).gameId));
    const read = (): ReturnType<typeof readRace> =>
      readSnapshot(ctx.db, (db) => readRace(db, ctx.contest.id, input.players, gameIds));
    return ctx.races.get(JSON.stringify([ctx.contest.revision, input]), read);
  }),

  outlook: standingsProcedure.query(async ({ ctx: { db, contest, standings } }) => {
    const recent = await listResults(db, contest.id, {
      from: standings.gameId - DOUBLING_PERIOD + 1,
      to: standings.gameId,
    });
    return projectOutlook(standings, recent, contest.player, horizonOf(standings.gameId));
  }),
});
