/** Ranks several sides on the same games, as the contest would. */
import { basePoints } from "@slalom/sim";
import {
  countFailures,
  decideOutcome,
  type Failures,
  findWinner,
  listPairs,
  listPlayedTrials,
  type MatchSummary,
  type PlayedGame,
  summariseMatch,
} from "./comparison";
import { computeBoundedInterval, type Interval, mean, sum } from "./intervals";
import { toLetter } from "./side-names";
import { describeFailures } from "./verdict";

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
  readonly shareInterval: Interval;
  readonly games: number;
  readonly meanScore: number;
  readonly failures: Failures;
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
      return mean(shared);
    });
    const shares = points.map((each) => each / basePoints(1));
    const own = played.flatMap((trials) => trials[index] ?? []);
    return {
      side: toLetter(index),
      index,
      name,
      rankPoints: Math.round(sum(points)),
      share: mean(shares) || 0,
      shareInterval: computeBoundedInterval(shares, basePoints(names.length) / basePoints(1)),
      games: own.length,
      meanScore: mean(own.map(({ score }) => score)),
      failures: countFailures(own),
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

/** In sentences: who leads, whether the games tell that side apart from each of the others, and who failed. */
export function describeRanking(ranking: readonly SideStanding[]): string[] {
  const [first, ...others] = ranking;
  if (!first?.games) return [];
  const hasFailures = ranking.some(({ failures }) => failures.count > 0);
  const rated = hasFailures ? ranking : [{ ...first, name: "Each side" }];
  const leaders = ranking.filter(({ place }) => place === 1).map(({ name }) => name);
  const close = others.filter(({ againstFirst }) => againstFirst && findWinner(againstFirst, "wins") !== "b");
  return [
    leaders.length > 1 ? `${leaders.join(" and ")} share first place.` : `${first.name} ranks first.`,
    close.length === 0
      ? `${first.name} clearly wins more games than each other side.`
      : `These games do not show that ${first.name} wins more often than ${close.map(({ name }) => name).join(" or ")}.`,
    ...rated.map(({ name, failures, games }) => describeFailures(name, failures, games)),
  ];
}
