/** Sums over a contest's games, from our side. */
import { periodOf } from "@slalom/sim";
import { STAND_IN } from "@slalom/solver/names";
import type { GameSummary } from "./api";

export type PlayedGame = GameSummary & { readonly rank: number; readonly score: number };

export const isPlayed = (game: GameSummary): game is PlayedGame => game.rank !== null && game.score !== null;
export const isMissed = (game: GameSummary): boolean => game.isRanked && game.rank === null;
/** Our score less the best rival's: negative in a loss, and our lead in a win. */
export const leadOf = ({ score, rivalScore }: GameSummary): number | null =>
  score === null || rivalScore === null ? null : score - rivalScore;

/** The mean of a figure in which each game weighs what its rank points do. */
export function weightedMean<Game extends { gameId: number }>(
  games: readonly Game[],
  pick: (game: Game) => number,
): number {
  const last = games.reduce((most, { gameId }) => Math.max(most, periodOf(gameId)), 0);
  const weightOf = ({ gameId }: Game): number => 2 ** (periodOf(gameId) - last);
  return mean(games.map((game) => weightOf(game) * pick(game))) / mean(games.map(weightOf));
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** How many values fall in each of `count` bins, numbered from 0. The end bins take all that lies beyond them. */
export function histogram(bins: readonly number[], count: number): number[] {
  return Array.from(
    { length: count },
    (_, bin) => bins.filter((each) => Math.min(count - 1, Math.max(0, Math.floor(each))) === bin).length,
  );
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
