/** Sums over a contest's games, from our side. */
import { rankPoints } from "@slalom/sim";
import { STAND_IN } from "@slalom/solver/names";
import type { GameSummary } from "./api";

export type PlayedGame = GameSummary & { readonly rank: number; readonly score: number };

export const isPlayed = (game: GameSummary): game is PlayedGame => game.rank !== null && game.score !== null;
export const isMissed = (game: GameSummary): boolean => game.isRanked && game.rank === null;
export const gapToWinner = ({ score, winnerScore }: GameSummary): number | null =>
  score === null || winnerScore === null ? null : score - winnerScore;

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function median(values: readonly number[]): number | undefined {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** How many values fall in each of `count` bins, numbered from 0. The end bins take all that lies beyond them. */
export function histogram(bins: readonly number[], count: number): number[] {
  return Array.from(
    { length: count },
    (_, bin) => bins.filter((each) => Math.min(count - 1, Math.max(0, Math.floor(each))) === bin).length,
  );
}

/** Our rank is taken from this many of the nearest games that we played. */
const NEIGHBOURS = 10;

/** What the missed games would have earned at the rank that we had in the games around each. */
export function costOfMissed(games: readonly GameSummary[]): bigint {
  const played = games.filter(isPlayed);
  return games.filter(isMissed).reduce((cost, { gameId }) => {
    const nearest = played
      .toSorted((a, b) => Math.abs(a.gameId - gameId) - Math.abs(b.gameId - gameId))
      .slice(0, NEIGHBOURS);
    const rank = median(nearest.map((game) => game.rank));
    return rank === undefined ? cost : cost + rankPoints(rank, gameId);
  }, 0n);
}

/** A run of games with one planner of one version. */
export interface PlannerPeriod {
  readonly label: string;
  readonly games: PlayedGame[];
}

export function splitByPlanner(games: readonly GameSummary[]): PlannerPeriod[] {
  const periods: PlannerPeriod[] = [];
  for (const game of games.filter(isPlayed).filter(({ planner }) => planner !== null && planner !== STAND_IN)) {
    const label = `${game.planner} ${game.version}`;
    const period = periods.at(-1);
    if (period?.label === label) period.games.push(game);
    else periods.push({ label, games: [game] });
  }
  return periods;
}
