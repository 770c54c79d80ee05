/** Ranks several sides on the same games, as the contest would. */
import { basePoints } from "@slalom/sim";
import {
  decideOutcome,
  estimatePairedDifference,
  listPairs,
  listPlayedTrials,
  type MatchSummary,
  type PlayedGame,
  sum,
  summariseMatch,
} from "./comparison";
import { toLetter } from "./side-names";
import { findWinner } from "./verdict";

/** The step between the shares of the first and the second place in one game. */
const SHARE_UNIT = 1 - basePoints(2) / basePoints(1);

export interface SideStanding {
  /** The side's letter, and its position among the sides as they were given. */
  readonly side: string;
  readonly index: number;
  readonly name: string;
  readonly place: number;
  /** With no doubling. Sides that tie in a game share the points of their ranks. */
  readonly rankPoints: number;
  /** Of the rank points for winning every game, with its 95% interval. */
  readonly share: number;
  readonly shareInterval: readonly [number, number];
  readonly meanScore: number;
  /** How many games it won against each side, in the order given. */
  readonly wins: readonly number[];
  /** This side as A, against the side that is listed first. Null for that side itself. */
  readonly againstFirst: MatchSummary | null;
}

/** Counts the games that every side has played. The best side comes first. */
export function rankSides(games: readonly PlayedGame[], names: readonly string[]): SideStanding[] {
  const played = listPlayedTrials(games);
  const outcomes = played.map((trials) => trials.map((a) => trials.map((b) => decideOutcome({ a, b }))));
  const sides = names.map((name, index) => {
    const rows = outcomes.map((game) => game[index] ?? []);
    const points = rows.map((row) => {
      const ahead = row.filter((outcome) => outcome < 0).length;
      const shared = row.filter((outcome) => outcome === 0).map((_, i) => basePoints(ahead + i + 1));
      return sum(shared) / shared.length;
    });
    const shares = points.map((each) => each / basePoints(1));
    const { difference: share, interval } = estimatePairedDifference(shares, SHARE_UNIT);
    return {
      side: toLetter(index),
      index,
      name,
      rankPoints: Math.round(sum(points)),
      share,
      shareInterval: [Math.max(0, interval[0]), Math.min(1, interval[1])] as const,
      meanScore: sum(played.map((trials) => trials[index]?.score ?? 0)) / played.length,
      wins: names.map((_, other) => rows.filter((row) => row[other] === 1).length),
    };
  });
  const ranked = sides.toSorted((a, b) => b.rankPoints - a.rankPoints);
  return ranked.map((each, i) => ({
    ...each,
    place: 1 + ranked.findIndex(({ rankPoints }) => rankPoints === each.rankPoints),
    againstFirst: i === 0 ? null : summariseMatch(listPairs(games, each.index, ranked[0]?.index)),
  }));
}

/** In sentences: who leads, and whether the games tell that side apart from each of the others. */
export function describeRanking(ranking: readonly SideStanding[]): string[] {
  const [first, ...others] = ranking;
  if (!first || Number.isNaN(first.meanScore)) return [];
  const leaders = ranking.filter(({ place }) => place === 1).map(({ name }) => name);
  const close = others.filter(({ againstFirst }) => againstFirst && findWinner(againstFirst, "wins") !== "b");
  return [
    leaders.length > 1 ? `${leaders.join(" and ")} share first place.` : `${first.name} ranks first.`,
    close.length === 0
      ? `${first.name} clearly wins more games than each other side.`
      : `These games do not show that ${first.name} wins more often than ${close.map(({ name }) => name).join(" or ")}.`,
  ];
}
