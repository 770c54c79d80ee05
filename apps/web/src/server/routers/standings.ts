import { getStandings } from "@slalom/db";
import { z } from "zod";
import { projectOutlook } from "../outlook";
import { contestProcedure, id, router } from "../trpc";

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

  /** Ranks in place of totals: the browser sums those exactly, and they take a sixth of the bytes. */
  series: contestProcedure.input(z.object({ players: z.array(z.string()).max(1000) })).query(async ({ ctx, input }) => {
    const { numGames, leaderTotals, players } = await ctx.ledgerOf(ctx.contest);
    return {
      numGames,
      leaderTotals,
      series: input.players.flatMap((player) => {
        const columns = players.get(player);
        return columns ? [{ player, ...columns }] : [];
      }),
    };
  }),

  outlook: standingsProcedure.query(async ({ ctx }) =>
    projectOutlook(ctx.standings, await ctx.ledgerOf(ctx.contest), ctx.contest.player),
  ),
});
