import {
  choosePlayer,
  countRankedGames,
  deleteContest,
  describeGaps,
  listContests,
  listRecentGames,
  reviseContest,
} from "@slalom/db";
import * as z from "zod";
import { contestProcedure, procedure, router } from "../trpc";
import { readStandings } from "./standings";

const RECENT_GAMES = 30;

export const contestsRouter = router({
  all: procedure.query(({ ctx }) => listContests(ctx.db)),

  overview: contestProcedure.query(async ({ ctx }) => ({
    ...(await readStandings(ctx)),
    numGames: await countRankedGames(ctx.db, ctx.contest.id),
    recent: await listRecentGames(ctx.db, ctx.contest, RECENT_GAMES),
  })),

  gaps: contestProcedure.query(({ ctx }) => describeGaps(ctx.db, ctx.contest.id)),

  delete: contestProcedure.mutation(({ ctx }) => deleteContest(ctx.db, ctx.dbFile, ctx.contest.id)),

  rename: contestProcedure
    .input(z.object({ name: z.string() }))
    .mutation(({ ctx, input }) => reviseContest(ctx.db, ctx.contest.id, { name: input.name })),

  choosePlayer: contestProcedure
    .input(z.object({ player: z.string() }))
    .mutation(({ ctx, input }) => choosePlayer(ctx.db, ctx.contest, input.player)),
});
