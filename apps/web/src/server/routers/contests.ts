import {
  choosePlayer,
  countRankedGames,
  countResults,
  findHistoryStart,
  findPlayedContestId,
  listContests,
  listRecentGames,
  MAX_NAME_LENGTH,
  reviseContest,
} from "@slalom/db";
import { z } from "zod";
import { contestProcedure, procedure, router } from "../trpc";

const RECENT_GAMES = 30;

export const contestsRouter = router({
  all: procedure.query(async ({ ctx: { db, dbFile } }) => {
    const playedId = await findPlayedContestId(db, dbFile);
    return (await listContests(db)).map((contest) => ({ ...contest, isPlaying: contest.id === playedId }));
  }),

  overview: contestProcedure.query(async ({ ctx: { db, contest, standingsOf } }) => ({
    ...(await standingsOf(contest)),
    ...(await countResults(db, contest)),
    numGames: await countRankedGames(db, contest.id),
    recent: await listRecentGames(db, contest, RECENT_GAMES),
    historyStart: await findHistoryStart(db, contest.id),
  })),

  rename: contestProcedure
    .input(z.object({ name: z.string().max(MAX_NAME_LENGTH) }))
    .mutation(({ ctx, input }) => reviseContest(ctx.db, ctx.contest.id, { name: input.name })),

  choosePlayer: contestProcedure
    .input(z.object({ player: z.string() }))
    .mutation(({ ctx, input }) => choosePlayer(ctx.db, ctx.contest, input.player)),
});
