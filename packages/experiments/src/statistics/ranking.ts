/** Ranks several sides on the same games, as the contest would. */
import { basePoints } from "@slalom/sim";
import { outcomeOf, type TrialScore } from "./comparison";

export const MAX_SIDES = 26;
export const letterOf = (side: number): string => String.fromCharCode(65 + side);

export interface SideStanding {
  readonly side: string;
  readonly place: number;
  /** With no doubling. Sides that tie in a game share the points of their ranks. */
  readonly rankPoints: number;
  /** Of the rank points for winning every game. */
  readonly share: number;
  readonly meanScore: number;
  /** How many games it won against each side, in the order given. */
  readonly wins: readonly number[];
}

/** Each game has a trial of every side. The best side comes first. */
export function rankSides(games: readonly (readonly TrialScore[])[], numSides: number): SideStanding[] {
  const outcomes = games.map((trials) => trials.map((a) => trials.map((b) => outcomeOf({ a, b }))));
  const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
  const sides = Array.from({ length: numSides }, (_, side) => {
    const rows = outcomes.map((game) => game[side] ?? []);
    const rankPoints = sum(
      rows.map((row) => {
        const ahead = row.filter((outcome) => outcome < 0).length;
        const shared = row.filter((outcome) => outcome === 0).map((_, i) => basePoints(ahead + i + 1));
        return sum(shared) / shared.length;
      }),
    );
    return {
      side: letterOf(side),
      rankPoints: Math.round(rankPoints),
      share: rankPoints / (games.length * basePoints(1)),
      meanScore: sum(games.map((trials) => trials[side]?.score ?? 0)) / games.length,
      wins: Array.from({ length: numSides }, (_, other) => rows.filter((row) => row[other] === 1).length),
    };
  });
  return sides
    .map((each) => ({ ...each, place: 1 + sides.filter(({ rankPoints }) => rankPoints > each.rankPoints).length }))
    .sort((a, b) => a.place - b.place);
}
