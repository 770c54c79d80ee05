import {
  choosePlayer,
  countRankedGames,
  countResults,
  findHistoryStart,
  listContests,
  listRecentGames,
  reviseContest,
} from "@slalom/db";
import * as z from "zod";
import { contestProcedure, procedure, router } from "../trpc";

const RECENT_GAMES = 30;

export const contestsRouter = router({
  all: procedure.query(({ ctx }) => listContests(ctx.db)),

  overview: contestProcedure.query(async ({ ctx: { db, contest, getStandings } }) => ({
    ...(await getStandings(contest)),
    ...(await countResults(db, contest)),
    numGames: await countRankedGames(db, contest.id),
    recent: await listRecentGames(db, contest, RECENT_GAMES),
    historyStart: await findHistoryStart(db, contest.id),
  })),

  rename: contestProcedure
    .input(z.object({ name: z.string() }))
    .mutation(({ ctx, input }) => reviseContest(ctx.db, ctx.contest.id, { name: input.name })),

  choosePlayer: contestProcedure
    .input(z.object({ player: z.string() }))
    .mutation(({ ctx, input }) => choosePlayer(ctx.db, ctx.contest, input.player)),
});
