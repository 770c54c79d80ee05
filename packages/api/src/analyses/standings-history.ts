/** A contest's standings over its games. */
import { type DbClient, listGameProgress, listGaps, mapStandings } from "@slalom/db";
import { DOUBLING_PERIOD } from "@slalom/sim";
import { computeLog10, ratio } from "../big-numbers";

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

/** Of the games in a gap only the sum is stored, so the standings are unknown until the last of those that are missing. */
async function keepKnown(db: DbClient, contestId: number, gameIds: readonly number[]): Promise<readonly number[]> {
  let known = gameIds;
  for (const { firstGameId: from, lastGameId: to } of await listGaps(db, contestId)) {
    const ranked = (await listGameProgress(db, contestId, { from, to })).filter(({ isRanked }) => isRanked);
    const storedToTheEnd = ranked.reverse().filter(({ id }, i) => id === to - i);
    known = known.filter((id) => id < from || id >= to - storedToTheEnd.length);
  }
  return known;
}

export async function readRace(
  db: DbClient,
  contestId: number,
  players: readonly string[],
  wantedIds: readonly number[],
): Promise<Race> {
  const gameIds = await keepKnown(db, contestId, wantedIds);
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
