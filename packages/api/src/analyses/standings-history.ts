/** A contest's standings over its games, in the two forms that the routes give. */
import { type DbClient, listResults, mapStandings } from "@slalom/db";
import { DOUBLING_PERIOD } from "@slalom/sim";
import { computeLog10, ratio } from "../big-numbers";

/** Every game, in columns. Entry i of each array is game i + 1. */
export interface Series {
  readonly numGames: number;
  /** The leader's total, rounded to a double. */
  readonly leaderTotals: readonly number[];
  /** A rank is 0 in a missed game, and a place is 0 before the player's first result. */
  readonly series: readonly { player: string; ranks: readonly number[]; places: readonly number[] }[];
}

/** The standings after some of the games, in numbers that hold at any game id. */
export interface Race {
  readonly gameIds: readonly number[];
  /** The leader's total, as its logarithm to base 10. */
  readonly leaderLogs: readonly number[];
  /** A share is of the leader's total. Both are 0 before the player's first result. */
  readonly series: readonly { player: string; shares: readonly number[]; places: readonly number[] }[];
}

/** About a chart's width in pixels. */
const MAX_POINTS = 1000;

const listIds = (first: number, last: number, step = 1): number[] =>
  Array.from({ length: Math.max(0, Math.floor((last - first) / step) + 1) }, (_, i) => first + i * step);

/** Every game of a short range. Of a long one, the last and the ends of periods, which are cheap to read. */
export function sampleGameIds(from: number, to: number): number[] {
  if (to - from < MAX_POINTS) return listIds(from, to);
  const step = DOUBLING_PERIOD * Math.ceil((to - from) / DOUBLING_PERIOD / MAX_POINTS);
  return [...listIds(Math.ceil(from / step) * step, to - 1, step), to];
}

export async function readRace(
  db: DbClient,
  contestId: number,
  players: readonly string[],
  gameIds: readonly number[],
): Promise<Race> {
  const rows = await mapStandings(db, contestId, gameIds, (totals) => {
    const lead = totals[0]?.total ?? 1n;
    const places = players.map((player) => totals.findIndex((each) => each.player === player) + 1);
    const shares = places.map((place) => Number(ratio(totals[place - 1]?.total ?? 0n, lead).toPrecision(7)));
    return { leaderLog: computeLog10(lead), places, shares };
  });
  const series = players.map((player, i) => ({
    player,
    shares: rows.map(({ shares }) => shares[i] ?? 0),
    places: rows.map(({ places }) => places[i] ?? 0),
  }));
  return {
    gameIds,
    leaderLogs: rows.map(({ leaderLog }) => leaderLog),
    series: series.filter(({ places }) => places.some(Boolean)),
  };
}

export async function readSeries(
  db: DbClient,
  contestId: number,
  players: readonly string[],
  numGames: number,
): Promise<Series> {
  const rows = await mapStandings(db, contestId, listIds(1, numGames), (totals) => ({
    leaderTotal: Number(totals[0]?.total ?? 0),
    places: players.map((player) => totals.findIndex((each) => each.player === player) + 1),
  }));
  const series: Series["series"][number][] = [];
  for (const [i, player] of players.entries()) {
    const ranks: number[] = [];
    for (const { gameId, rank } of await listResults(db, contestId, { player, to: numGames })) ranks[gameId - 1] = rank;
    const places = rows.map((row) => row.places[i] ?? 0);
    if (places.some(Boolean)) series.push({ player, ranks: Array.from(ranks, (rank) => rank ?? 0), places });
  }
  return { numGames, leaderTotals: rows.map(({ leaderTotal }) => leaderTotal), series };
}
