import {
  findCountedPlan,
  findGame,
  findNeighbours,
  listResults,
  MAX_NOTE_LENGTH,
  saveNote,
  summariseGames,
  summarisePlanners,
} from "@slalom/db";
import * as z from "zod";
import { describeSubmissions } from "../analyses/submissions";
import { toColumns } from "../columns";
import { contestProcedure, found, id, rangeProcedure, router } from "../trpc";
import { readTopResults } from "./standings";

const gameProcedure = contestProcedure.input(z.object({ gameId: id })).use(async ({ ctx, input, next }) => {
  const game = await findGame(ctx.db, input.contestId, input.gameId);
  return next({ ctx: { game: found(game, `game ${input.gameId} among this contest's stored games`) } });
});

export const gamesRouter = router({
  /** A summary of each game. */
  columns: rangeProcedure.query(({ ctx, input }) =>
    ctx.remember(["games", ctx.contest.revision, input], async () =>
      toColumns(await summariseGames(ctx.db, ctx.contest, await readTopResults(ctx, input))),
    ),
  ),

  byId: gameProcedure.query(async ({ ctx: { db, contest, game } }) => {
    const { targets, isRevealed, isRanked, ownOptional, note, missCause, plannerScores } = game;
    const findPlan = (player: string | null): string[] | null => findCountedPlan(game, player, contest.player);
    return {
      ...{ targets, isRevealed, isRanked, ownOptional, note, missCause, plannerScores },
      plan: findPlan(contest.player),
      results: game.results.map(({ player, rank, score }) => ({ player, rank, score, plan: findPlan(player) })),
      submissions: describeSubmissions(game),
      ...(await findNeighbours(db, { contestId: contest.id, gameId: game.id })),
    };
  }),

  submittedPlan: gameProcedure
    .input(z.object({ submissionId: z.string() }))
    .query(({ ctx, input }) =>
      found(ctx.game.submissions.find(({ id }) => id === input.submissionId)?.plan, "such plan"),
    ),

  planners: rangeProcedure.query(({ ctx, input }) => summarisePlanners(ctx.db, ctx.contest.id, input)),

  byPlayer: rangeProcedure.input(z.object({ player: z.string() })).query(async ({ ctx, input }) => {
    const results = await listResults(ctx.db, ctx.contest.id, input);
    return results.map(({ gameId, rank, score }) => ({ gameId, rank, score }));
  }),

  saveNote: gameProcedure
    .input(z.object({ note: z.string().max(MAX_NOTE_LENGTH) }))
    .mutation(({ ctx, input }) => saveNote(ctx.db, input, input.note)),
});
