import { getStandings, listContests, listResults, listResultsInReach, readSnapshot } from "@slalom/db";
import { z } from "zod";
import { lookBackFor } from "../analyses/forecast";
import { horizonOf, projectOutlook } from "../analyses/outlook";
import { readRace, readSeries, sampleGameIds } from "../analyses/standings-history";
import { whatIfs } from "../analyses/what-if";
import { contestDependsOn, id, router } from "../trpc";

const contestProcedure = contestDependsOn("history");
const players = z.array(z.string()).max(1000);

/** About the standings after a game or, given none, as they stand. */
const standingsProcedure = contestProcedure
  .input(z.object({ upTo: id.optional() }))
  .use(async ({ ctx, input: { upTo }, next }) => {
    const standings = await (upTo === undefined
      ? ctx.getStandings(ctx.contest)
      : getStandings(ctx.db, ctx.contest.id, upTo));
    return next({ ctx: { standings } });
  });

export const standingsRouter = router({
  table: standingsProcedure.query(({ ctx }) => ctx.standings),

  /** Every game's ranks, from which a caller can sum exact totals. */
  series: contestProcedure.input(z.object({ players })).query(async ({ ctx, input }) => {
    const { gameId } = await ctx.getStandings(ctx.contest);
    return readSnapshot(ctx.db, (db) => readSeries(db, ctx.contest.id, input.players, gameId));
  }),

  /** For charts: its size and cost do not grow with the range. */
  race: contestProcedure.input(z.object({ players, from: id.min(1), to: id })).query(async ({ ctx, input }) => {
    const gameIds = sampleGameIds(input.from, Math.min(input.to, (await ctx.getStandings(ctx.contest)).gameId));
    const read = (): ReturnType<typeof readRace> =>
      readSnapshot(ctx.db, (db) => readRace(db, ctx.contest.id, input.players, gameIds));
    return ctx.remember(["race", ctx.contest.revision, input], read);
  }),

  outlook: standingsProcedure.query(async ({ ctx: { db, contest, standings, remember } }) => {
    const { gameId } = standings;
    const horizon = horizonOf(gameId, (await listContests(db)).find(({ id }) => id === contest.id)?.endsAt ?? null);
    return remember(["outlook", contest.id, contest.revision, gameId, horizon], async () => {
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
    .query(({ ctx: { db, contest, getStandings, remember }, input }) => {
      const us = contest.player;
      if (us === null) return null;
      return remember(["whatIf", contest.revision, input], async () =>
        whatIfs((await getStandings(contest)).standings, await listResultsInReach(db, contest.id, us, input), us),
      );
    }),
});
