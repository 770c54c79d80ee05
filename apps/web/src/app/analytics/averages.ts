import type { Weigh } from "@slalom/api/debrief";
import { STAND_IN } from "@slalom/solver/names";
import type { GameSummary } from "~/lib/api";

export type PlayedGame = GameSummary & { readonly rank: number; readonly score: number };

export const isPlayed = (game: GameSummary): game is PlayedGame => game.rank !== null && game.score !== null;

/** How the page counts games. Every figure and caption on it follows this one choice. */
export interface Weighting {
  readonly isByRankPoints: boolean;
  readonly weigh: Weigh;
}

/** The weighted mean of a figure. For a condition, it is the share of the games that meet the condition. */
export function average<Game extends { gameId: number }>(
  games: readonly Game[],
  { weigh }: Pick<Weighting, "weigh">,
  pick: (game: Game) => number | boolean,
): number {
  const sum = (term: (game: Game) => number): number => games.reduce((total, game) => total + term(game), 0);
  return sum((game) => weigh(game) * Number(pick(game))) / sum(weigh);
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
