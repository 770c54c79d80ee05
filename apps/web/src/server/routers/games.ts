import { findGame, listNotes, listResults, MAX_NOTE_LENGTH, planOf, saveNote } from "@slalom/db";
import { z } from "zod";
import { contestProcedure, found, id, router } from "../trpc";

export const gamesRouter = router({
  all: contestProcedure.query(({ ctx }) => ctx.gamesOf(ctx.contest)),

  byId: contestProcedure.input(z.object({ gameId: id })).query(async ({ ctx: { db, contest, gamesOf }, input }) => {
    const game = found(await findGame(db, contest.id, input.gameId), `game ${input.gameId} in this contest`);
    const ids = (await gamesOf(contest)).map(({ gameId }) => gameId);
    const { targets, isRevealed, isRanked, ownOptional, note, rivalPlans } = game;
    return {
      ...{ targets, isRevealed, isRanked, ownOptional, note, rivalPlans },
      plan: planOf(game, contest.player, contest.player),
      results: game.results.map(({ player, rank, score }) => ({ player, rank, score })),
      submissions: game.submissions.map(({ plan, ...submission }) => submission),
      previousId: ids.findLast((each) => each < game.id) ?? null,
      nextId: ids.find((each) => each > game.id) ?? null,
    };
  }),

  byPlayer: contestProcedure.input(z.object({ player: z.string() })).query(async ({ ctx, input }) => {
    const results = await listResults(ctx.db, ctx.contest.id, [input.player]);
    return results.map(({ gameId, rank, score }) => ({ gameId, rank, score }));
  }),

  notes: contestProcedure.query(({ ctx }) => listNotes(ctx.db, ctx.contest.id)),

  saveNote: contestProcedure
    .input(z.object({ gameId: id, note: z.string().max(MAX_NOTE_LENGTH) }))
    .mutation(async ({ ctx: { db, contest }, input: { gameId, note } }) => {
      found(await findGame(db, contest.id, gameId), `game ${gameId} in this contest`);
      await saveNote(db, { contestId: contest.id, gameId }, note);
    }),
});
