/** How each game ended for us, and where the rank points that we did not win went. This module runs in a browser too. */
import type { GameSummary } from "@slalom/db";
import { basePoints, getPeriod } from "@slalom/sim";

export const OUTCOME_NAMES = {
  "won-on-score": "Won on score",
  "won-on-tie": "Won on the tie-break",
  "shared-first": "Shared first place",
  "lost-on-tie": "Behind on the tie-break",
  "lost-on-score": "Behind on score",
  missed: "Missed",
  pending: "No result yet",
};

export type Outcome = keyof typeof OUTCOME_NAMES;
type LossCause = "missed" | "ties" | "scores";
/** A game's weight in a figure. */
export type Weigh = (game: { readonly gameId: number }) => number;

type Game = Pick<GameSummary, "gameId" | "isRanked" | "rank" | "isRankShared" | "score" | "rivalScore" | "tiesLost">;

interface Debrief<Summary> {
  /** Every figure is in wins: first place in a game of weight 1 is one win. */
  readonly onOffer: number;
  readonly lost: Readonly<Record<LossCause, number>>;
  readonly costliest: readonly (Summary & { readonly cost: number })[];
  /** The costliest unbroken streak of missed games. */
  readonly worstStreak?: { readonly from: number; readonly to: number; readonly cost: number };
}

const COSTLIEST_GAMES = 5;

/** A rank's points as a share of first place's. */
const countWins = (rank: number): number => basePoints(rank) / basePoints(1);

/** Weighs a game by its rank points, with 1 for those of `gameId`. */
export function weighByRankPoints(gameId: number): Weigh {
  return (game) => 2 ** (getPeriod(game.gameId) - getPeriod(gameId));
}

/** "On a tie" means that the tie-break decided first place between us and another player. A plan of score 0 is no missed game. */
export function findOutcome({ isRanked, rank, isRankShared, score, rivalScore }: Game): Outcome {
  if (rank === null) return isRanked ? "missed" : "pending";
  if (rank === 1 && isRankShared) return "shared-first";
  if (rank === 1) return score === rivalScore ? "won-on-tie" : "won-on-score";
  return score === rivalScore ? "lost-on-tie" : "lost-on-score";
}

/** A shared first place is no win. */
export const isWon = (game: Game): boolean => findOutcome(game).startsWith("won");

/** Our score minus the best rival's. */
export const computeLead = ({ score, rivalScore }: Game): number | null =>
  score === null || rivalScore === null ? null : score - rivalScore;

/** Ties cost what lies between our rank and the best rank with our score. A lower score costs the rest. */
function splitLoss({ rank, tiesLost }: Game): Record<LossCause, number> {
  if (rank === null) return { missed: 1, ties: 0, scores: 0 };
  const withTiesWon = countWins(Math.max(1, rank - tiesLost));
  return { missed: 0, ties: withTiesWon - countWins(rank), scores: 1 - withTiesWon };
}

/** `games` have results, and are in order. */
export function computeDebrief<Summary extends Game>(games: readonly Summary[], weigh: Weigh): Debrief<Summary> {
  const lost = { missed: 0, ties: 0, scores: 0 };
  const streaks: { from: number; to: number; cost: number }[] = [];
  const costs = games.map((game, i) => {
    const loss = splitLoss(game);
    for (const cause of ["missed", "ties", "scores"] as const) lost[cause] += weigh(game) * loss[cause];
    if (game.rank === null) {
      const open = games[i - 1]?.rank === null ? streaks.pop() : undefined;
      streaks.push({ from: open?.from ?? game.gameId, to: game.gameId, cost: (open?.cost ?? 0) + weigh(game) });
    }
    return { ...game, cost: weigh(game) * (loss.missed + loss.ties + loss.scores) };
  });
  const costliest = costs.filter(({ cost }) => cost > 0).sort((a, b) => b.cost - a.cost);
  return {
    onOffer: games.reduce((sum, game) => sum + weigh(game), 0),
    lost,
    costliest: costliest.slice(0, COSTLIEST_GAMES),
    worstStreak: streaks.sort((a, b) => b.cost - a.cost)[0],
  };
}
