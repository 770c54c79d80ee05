/** A contest's standings over its games, for a chart. */
import { type DbClient, listGameProgress, listGaps, listResults, mapStandings } from "@slalom/db";
import { DOUBLING_PERIOD, getPeriod, rankPoints } from "@slalom/sim";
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
  if (by === "share") return readShares(db, query, gameIds);
  return mapStandings(db, contestId, gameIds, (totals, gameId) => ({
    gameId,
    leaderLog: computeLog10(totals[0]?.total ?? 1n),
    values: players.map((player) => totals.findIndex((each) => each.player === player) + 1 || null),
  }));
}

/**
 * Places depend on everyone's results, but shares do not. Totals at the ends of periods are cheap to read, and only a
 * player who ends a period with at least the total that led at its start can lead within it.
 */
async function readShares(
  db: DbClient,
  { contestId, players }: RaceQuery,
  gameIds: readonly number[],
): Promise<RacePoint[]> {
  const starts = [...new Set(gameIds.map((id) => getPeriod(id) * DOUBLING_PERIOD))];
  const bounds = [...new Set(starts.flatMap((start) => [start, start + DOUBLING_PERIOD]))];
  const totalsAt = new Map(
    await mapStandings(db, contestId, bounds, (all, id) => [
      id,
      all.map(({ player, total }) => [player, total] as const),
    ]),
  );
  const gaps = (await listGaps(db, contestId)).flatMap(({ firstGameId, players: sums }) =>
    sums.map(({ player, points }) => ({ gameId: firstGameId, player, points: BigInt(points) })),
  );
  const race: RacePoint[] = [];
  for (const start of starts) {
    const end = start + DOUBLING_PERIOD;
    const ids = gameIds.filter((id) => id > start && id <= end);
    // Where only the period's last game is wanted, its totals are already at hand.
    const from = ids[0] === end ? end : start;
    const totals = new Map(totalsAt.get(from));
    let [lead = 0n] = totals.values();
    const followed = (totalsAt.get(end) ?? []).flatMap(([player, total]) =>
      total >= lead || players.includes(player) ? player : [],
    );
    const results =
      from === end ? [] : await listResults(db, contestId, { players: followed, from: from + 1, to: end });
    const gains = results.map((result) => ({ ...result, points: rankPoints(result.rank, result.gameId) }));
    for (const [i, gameId] of ids.entries()) {
      for (const gain of [...gains, ...gaps].filter(
        (each) => each.gameId > (ids[i - 1] ?? from) && each.gameId <= gameId,
      )) {
        const total = (totals.get(gain.player) ?? 0n) + gain.points;
        totals.set(gain.player, total);
        if (total > lead) lead = total;
      }
      const shares = players.map((player) => Number(ratio(totals.get(player) ?? 0n, lead).toPrecision(7)));
      race.push({ gameId, leaderLog: computeLog10(lead || 1n), values: shares.map((share) => share || null) });
    }
  }
  return race;
}
