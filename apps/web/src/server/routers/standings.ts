import { getStandings } from "@slalom/db";
import { z } from "zod";
import { projectOutlook } from "../outlook";
import { contestProcedure, id, router } from "../trpc";

export const standingsRouter = router({
  table: contestProcedure
    .input(z.object({ upTo: id.optional() }))
    .query(({ ctx, input }) =>
      input.upTo === undefined ? ctx.standingsOf(ctx.contest) : getStandings(ctx.db, ctx.contest.id, input.upTo),
    ),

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

  outlook: contestProcedure.query(async ({ ctx }) =>
    projectOutlook(await ctx.standingsOf(ctx.contest), await ctx.ledgerOf(ctx.contest), ctx.contest.player),
  ),
});
