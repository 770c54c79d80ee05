import { choosePlayer, listContests, MAX_NAME_LENGTH, reviseContest } from "@slalom/db";
import { z } from "zod";
import { contestProcedure, procedure, router } from "../trpc";

const RECENT_GAMES = 12;

export const contestsRouter = router({
  all: procedure.query(({ ctx }) => listContests(ctx.db)),

  overview: contestProcedure.query(async ({ ctx }) => {
    const games = (await ctx.gamesOf(ctx.contest)).filter(({ isRanked }) => isRanked);
    return {
      ...(await ctx.standingsOf(ctx.contest)),
      recent: games.slice(-RECENT_GAMES).reverse(),
      numGames: games.length,
      numPlayed: games.filter(({ rank }) => rank !== null).length,
      numWon: games.filter(({ rank }) => rank === 1).length,
    };
  }),

  rename: contestProcedure
    .input(z.object({ name: z.string().max(MAX_NAME_LENGTH) }))
    .mutation(({ ctx, input }) => reviseContest(ctx.db, ctx.contest.id, { name: input.name })),

  choosePlayer: contestProcedure
    .input(z.object({ player: z.string() }))
    .mutation(({ ctx, input }) => choosePlayer(ctx.db, ctx.contest, input.player)),
});
