/** The figures of Analytics: means over games, and changes of planner. This module runs in a browser too. */
import type { GameSummary } from "@slalom/db";
import { labelFallback, PLANNER_NAMES, STAND_IN } from "@slalom/solver/names";
import type { Weigh } from "./debrief";

export type PlayedGame = GameSummary & { readonly rank: number; readonly score: number };

export const isPlayed = (game: GameSummary): game is PlayedGame => game.rank !== null && game.score !== null;

/** The weighted mean of a figure. It leaves out the games that have none. For a condition, it is the share that meet it. */
export function average<Game extends { gameId: number }>(
  games: readonly Game[],
  weigh: Weigh,
  pick: (game: Game) => number | boolean | null,
): number {
  const known = games.filter((game) => pick(game) !== null);
  const sum = (term: (game: Game) => number): number => known.reduce((total, game) => total + term(game), 0);
  return sum((game) => weigh(game) * Number(pick(game))) / sum(weigh);
}

const isChosen = (planner: string): boolean => ![STAND_IN, ...PLANNER_NAMES.map(labelFallback)].includes(planner);

/** A stretch of games with the same planners, in the same versions. */
interface PlannerPeriod {
  readonly planners: string;
  /** Of each planner whose plan counted in one of the games. */
  readonly versions: Map<string | null, string | null>;
  readonly games: PlayedGame[];
}

/** Planners that play side by side take turns to count, which is no change. Nor is it one when the fallback steps in. */
export function splitByPlanner(games: readonly GameSummary[]): PlannerPeriod[] {
  const periods: PlannerPeriod[] = [];
  for (const game of games.filter(isPlayed)) {
    const { planner, version } = game;
    const names = (game.planners ?? planner)?.split(" + ").filter(isChosen) ?? [];
    if (names.length === 0) continue;
    const planners = names.join(" + ");
    let period = periods.at(-1);
    if (period?.planners !== planners || (period.versions.get(planner) ?? version) !== version) {
      period = { planners, versions: new Map(), games: [] };
      periods.push(period);
    }
    if (planner !== null && isChosen(planner)) period.versions.set(planner, version);
    period.games.push(game);
  }
  return periods;
}
