import {
  type Contest,
  type GameRange,
  getStandings,
  listTopResults,
  readSnapshot,
  type Standings,
  type TopResults,
} from "@slalom/db";
import * as z from "zod";
import { computePlaceCurve } from "../analyses/place-curve";
import { readRace, sampleGameIds } from "../analyses/standings-history";
import type { Services } from "../services";
import { contestProcedure, id, rangeProcedure, router } from "../trpc";

/** Twenty doublings: earlier games carry under a millionth of the rank points, so the curve leaves them as they were. */
const CURVE_GAMES = 600;

type InContest = Services & { contest: Contest };

/** The standings after a game or, given none, as they stand. */
export function readStandings({ db, contest, remember }: InContest, upTo?: number): Promise<Standings> {
  return remember(["standings", contest.id, contest.revision, upTo], () => getStandings(db, contest.id, upTo));
}

/** It takes a pass over all results of the range, which the games' summaries and the place curve share. */
export function readTopResults({ db, contest, remember }: InContest, range: GameRange): Promise<TopResults[]> {
  return remember(["top", contest.id, contest.revision, range], () => listTopResults(db, contest, range));
}

export const standingsRouter = router({
  table: contestProcedure
    .input(z.object({ upTo: id.optional() }))
    .query(({ ctx, input }) => readStandings(ctx, input.upTo)),

  /** For charts: its size and cost do not grow with the range. */
  race: contestProcedure
    .input(
      z.object({ players: z.array(z.string()).max(1000), by: z.enum(["share", "place"]), from: id.min(1), to: id }),
    )
    .query(({ ctx, input }) =>
      ctx.remember(["race", ctx.contest.revision, input], async () => {
        const gameIds = sampleGameIds(input.from, Math.min(input.to, (await readStandings(ctx)).gameId));
        return { ...input, points: await readSnapshot(ctx.db, (db) => readRace(db, input, gameIds)) };
      }),
    ),

  /** Our place after the range's last game, with extra score in the range's games. It is empty where we have no place. */
  placeCurve: rangeProcedure.query(({ ctx, input }) =>
    ctx.remember(["placeCurve", ctx.contest.revision, input], async () => {
      const { gameId, standings } = await readStandings(ctx, input.to);
      const ours = standings.find(({ player }) => player === ctx.contest.player);
      if (!ours || ours.place === 1) return { gameId, curve: [] };
      const games = (await readTopResults(ctx, input)).filter((game) => game.gameId >= gameId - CURVE_GAMES);
      return { gameId, curve: computePlaceCurve(ours, standings.slice(0, ours.place - 1), games) };
    }),
  ),
});
