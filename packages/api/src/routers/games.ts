import {
  findCountedPlan,
  findGame,
  findNeighbours,
  listGameSummaries,
  listNotes,
  listResults,
  MAX_NOTE_LENGTH,
  saveNote,
  summarisePlanners,
} from "@slalom/db";
import * as z from "zod";
import { describeSubmissions, explainResult } from "../analyses/explain-game";
import { toColumns } from "../columns";
import { contestProcedure, found, id, rangeProcedure, router } from "../trpc";

export const gamesRouter = router({
  /** A summary of each game. */
  columns: rangeProcedure.query(({ ctx: { db, contest, remember }, input }) =>
    remember(["games", contest.revision, input], async () => toColumns(await listGameSummaries(db, contest, input))),
  ),

  byId: contestProcedure.input(z.object({ gameId: id })).query(async ({ ctx: { db, contest }, input }) => {
    const game = found(
      await findGame(db, contest.id, input.gameId),
      `game ${input.gameId} among this contest's stored games`,
    );
    const { targets, isRevealed, isRanked, ownOptional, note, missCause, rivalPlans, plannerScores } = game;
    return {
      ...{ targets, isRevealed, isRanked, ownOptional, note, missCause, rivalPlans, plannerScores },
      plan: findCountedPlan(game, contest.player, contest.player),
      results: game.results.map(({ player, rank, score }) => ({ player, rank, score })),
      submissions: describeSubmissions(game),
      verdict: explainResult(game, contest.player),
      ...(await findNeighbours(db, { contestId: contest.id, gameId: game.id })),
    };
  }),

  submittedPlan: contestProcedure
    .input(z.object({ gameId: id, submissionId: z.string() }))
    .query(async ({ ctx, input }) => {
      const game = await findGame(ctx.db, ctx.contest.id, input.gameId);
      return found(game?.submissions.find((each) => each.id === input.submissionId)?.plan, "such plan");
    }),

  planners: rangeProcedure.query(({ ctx, input }) => summarisePlanners(ctx.db, ctx.contest.id, input)),

  byPlayer: rangeProcedure.input(z.object({ player: z.string() })).query(async ({ ctx, input }) => {
    const results = await listResults(ctx.db, ctx.contest.id, input);
    return results.map(({ gameId, rank, score }) => ({ gameId, rank, score }));
  }),

  notes: rangeProcedure.query(({ ctx, input }) => listNotes(ctx.db, ctx.contest.id, input)),

  saveNote: contestProcedure
    .input(z.object({ gameId: id, note: z.string().max(MAX_NOTE_LENGTH) }))
    .mutation(async ({ ctx: { db }, input: { contestId, gameId, note } }) => {
      found(await findGame(db, contestId, gameId), `game ${gameId} among this contest's stored games`);
      await saveNote(db, { contestId, gameId }, note);
    }),
});
