import { findFirstGames, getStandings, listContests, listResults, listResultsAhead, readSnapshot } from "@slalom/db";
import * as z from "zod";
import { countLookBack } from "../analyses/forecast";
import { findHorizon, projectOutlook } from "../analyses/outlook";
import { readRace, readSeries, sampleGameIds } from "../analyses/standings-history";
import { computePlaceCurve, computeWhatIfs } from "../analyses/what-if";
import { contestDependsOn, id, rangeProcedure, router } from "../trpc";

/** Twenty doublings: earlier games carry under a millionth of the rank points, so the curve leaves them as they were. */
const CURVE_GAMES = 600;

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
    const horizon = findHorizon(gameId, (await listContests(db)).find(({ id }) => id === contest.id)?.endsAt ?? null);
    return remember(["outlook", contest.id, contest.revision, gameId, horizon], async () => {
      const recent = await listResults(db, contest.id, {
        from: gameId - countLookBack(horizon - gameId) + 1,
        to: gameId,
      });
      return projectOutlook(standings, recent, contest.player, horizon, await findFirstGames(db, contest.id));
    });
  }),

  /** Our place with extra score in the games of the range, in the standings as they are now. Empty with no side chosen. */
  placeCurve: rangeProcedure.query(({ ctx: { db, contest, getStandings, remember }, input }) =>
    remember(["placeCurve", contest.revision, input], async () => {
      if (contest.player === null) return [];
      const { gameId, standings } = await getStandings(contest);
      const from = Math.max(input.from ?? 0, Math.min(input.to ?? gameId, gameId) - CURVE_GAMES);
      const ahead = await listResultsAhead(db, contest.id, contest.player, { from, to: input.to });
      return computePlaceCurve(standings, ahead, contest.player);
    }),
  ),

  /** No page uses this released procedure. Null with no side chosen. */
  whatIf: rangeProcedure.query(({ ctx: { db, contest, getStandings, remember }, input }) =>
    remember(["whatIf", contest.revision, input], async () => {
      if (contest.player === null) return null;
      const ahead = await listResultsAhead(db, contest.id, contest.player, input);
      return computeWhatIfs((await getStandings(contest)).standings, ahead, contest.player);
    }),
  ),
});
