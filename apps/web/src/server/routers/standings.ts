import { getStandings, listContests, listResults, listResultsInReach, readSnapshot } from "@slalom/db";
import { z } from "zod";
import { lookBackFor } from "../outlook/forecast";
import { horizonOf, projectOutlook } from "../outlook/outlook";
import { whatIfs } from "../outlook/what-if";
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

  outlook: standingsProcedure.query(async ({ ctx: { db, contest, standings, outlooks } }) => {
    const { gameId } = standings;
    const horizon = horizonOf(gameId, (await listContests(db)).find(({ id }) => id === contest.id)?.endsAt ?? null);
    return outlooks.get(JSON.stringify([contest.id, contest.revision, gameId, horizon]), async () => {
      const recent = await listResults(db, contest.id, {
        from: gameId - lookBackFor(horizon - gameId) + 1,
        to: gameId,
      });
      return projectOutlook(standings, recent, contest.player, horizon);
    });
  }),

  /** Changes the games of the range, and gives the place in the standings as they are now. Null with no side chosen. */
  whatIf: contestProcedure
    .input(z.object({ from: id.optional(), to: id.optional() }))
    .query(({ ctx: { db, contest, standingsOf, whatIfs: known }, input }) => {
      const us = contest.player;
      if (us === null) return null;
      return known.get(JSON.stringify([contest.revision, input]), async () =>
        whatIfs((await standingsOf(contest)).standings, await listResultsInReach(db, contest.id, us, input), us),
      );
    }),
});
