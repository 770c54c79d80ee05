/** A contest's standings over its games, for a chart. */
import { type DbClient, listGameProgress, listGaps, mapStandings } from "@slalom/db";
import { DOUBLING_PERIOD, type PlayerTotal } from "@slalom/sim";
import { computeLog10, ratio } from "../big-numbers";

interface RaceQuery {
  readonly contestId: number;
  readonly players: readonly string[];
  /** A share is of the leader's total. */
  readonly by: "share" | "place";
}

/** The standings after one game, in numbers that hold at any game id. */
interface RacePoint {
  readonly gameId: number;
  /** The leader's total, as its logarithm to base 10. */
  readonly leaderLog: number;
  /** Each player's share or place. It is null before the player's first result. */
  readonly values: readonly (number | null)[];
}

/** About a chart's width in pixels. */
const MAX_POINTS = 1000;

const listIds = (first: number, last: number, step = 1): number[] =>
  Array.from({ length: Math.max(0, Math.floor((last - first) / step) + 1) }, (_, i) => first + i * step);

/** Every game of a short range. Of a long one, the last and the ends of periods. */
export function sampleGameIds(from: number, to: number): number[] {
  if (to - from < MAX_POINTS) return listIds(from, to);
  const step = DOUBLING_PERIOD * Math.ceil((to - from) / DOUBLING_PERIOD / MAX_POINTS);
  return [...listIds(Math.ceil(from / step) * step, to - 1, step), to];
}

export async function readRace(db: DbClient, query: RaceQuery, wantedIds: readonly number[]): Promise<RacePoint[]> {
  const { contestId, players, by } = query;
  let gameIds = wantedIds;
  // Of a gap only the sum is stored, so the standings are unknown until the last of its games that are missing.
  for (const { firstGameId: from, lastGameId: to } of await listGaps(db, contestId)) {
    const ranked = (await listGameProgress(db, contestId, { from, to })).filter(({ isRanked }) => isRanked);
    const storedToTheEnd = ranked.reverse().filter(({ id }, i) => id === to - i);
    gameIds = gameIds.filter((id) => id < from || id >= to - storedToTheEnd.length);
  }
  const read = (totals: readonly PlayerTotal[], gameId: number): RacePoint => {
    const lead = totals[0]?.total ?? 1n;
    const values = players.map((player) => {
      const index = totals.findIndex((each) => each.player === player);
      const total = totals[index]?.total;
      return total === undefined ? null : by === "place" ? index + 1 : Number(ratio(total, lead).toPrecision(7));
    });
    return { gameId, leaderLog: computeLog10(lead), values };
  };
  // Places depend on everyone's results, but shares do not.
  return mapStandings(db, contestId, gameIds, read, by === "share" ? players : undefined);
}
