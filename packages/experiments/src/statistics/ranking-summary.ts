/** Ranks three or more sides on the same games, as the contest would. */
import { basePoints } from "@slalom/sim";
import { mean, meanBy, sum } from "es-toolkit";
import {
  countFailures,
  decideOutcome,
  findRank,
  findWinner,
  listPairs,
  type PlayedGame,
  summariseMatch,
} from "./comparison";
import { type Findings, formatShare, makeTable } from "./findings";
import { computeBoundedInterval } from "./intervals";
import { toLetter } from "./side-names";
import { describeDifference, describeFailures, describeShare, describeWinRate } from "./verdict";

/** Counts the games that every side has played. Rank points are not doubled, and sides that tie share those of their ranks. */
export function summariseRanking(run: { games: readonly PlayedGame[] }, names: readonly string[]): Findings {
  const games = run.games.filter(({ trials }) => trials.every(Boolean));
  const sides = names.map((name, index) => {
    const own = games.flatMap(({ trials }) => trials[index] ?? []);
    const points = own.map((a, game) => {
      const { trials } = games[game] as PlayedGame;
      const rank = findRank(a, trials);
      const tied = trials.filter((b) => b && decideOutcome({ a, b }) === 0);
      return mean(tied.map((_, i) => basePoints(rank + i)));
    });
    // Of the rank points for winning every game.
    const shares = points.map((each) => each / basePoints(1));
    return {
      side: toLetter(index),
      index,
      name,
      rankPoints: Math.round(sum(points)),
      share: mean(shares),
      shareInterval: computeBoundedInterval(shares, basePoints(names.length) / basePoints(1)),
      meanScore: meanBy(own, ({ score }) => score),
      failures: countFailures(own),
      wins: names.map((_, other) => listPairs(games, index, other).filter((pair) => decideOutcome(pair) > 0).length),
    };
  });
  sides.sort((a, b) => b.rankPoints - a.rankPoints);
  const first = sides[0] as (typeof sides)[number];
  const ranking = sides.map((each) => ({
    ...each,
    place: 1 + sides.findIndex(({ rankPoints }) => rankPoints === each.rankPoints),
    againstFirst: each === first ? null : summariseMatch(listPairs(games, each.index, first.index)),
  }));

  const rated = ranking.some(({ failures }) => failures.count > 0) ? ranking : [{ ...first, name: "Each side" }];
  const leaders = ranking.filter(({ place }) => place === 1).map(({ name }) => name);
  const close = ranking.filter(({ againstFirst }) => againstFirst && findWinner(againstFirst, "wins") !== "b");
  const rows = ranking.map(({ side, name, place, share, shareInterval, meanScore, againstFirst }) => ({
    side: `${side}: ${name}`,
    ">place": place,
    ">share of the most rank points": describeShare(share, shareInterval),
    ">mean score": meanScore.toFixed(2),
    ">score difference": againstFirst && describeDifference(againstFirst),
    ">won, of those not tied": againstFirst && describeWinRate(againstFirst),
  }));
  const wins = ranking.map(({ side, name, index, wins }) => ({
    side: `${side}: ${name}`,
    ...Object.fromEntries(wins.map((count, other) => [`>against ${toLetter(other)}`, other === index ? "" : count])),
  }));
  const results = games.map(({ name, family, trials }) => ({
    name,
    family,
    scores: trials.map((each) => each?.score),
  }));
  return {
    headline: `by rank points: ${ranking.map(({ name, share }) => `${name} ${formatShare(share, 0)}`).join(", ")}`,
    verdict: [
      leaders.length > 1 ? `${leaders.join(" and ")} share first place.` : `${first.name} ranks first.`,
      close.length === 0
        ? `${first.name} clearly wins more games than each other side.`
        : `These games do not show that ${first.name} wins more often than ${close.map(({ name }) => name).join(" or ")}.`,
      ...rated.map(({ name, failures }) => describeFailures(name, failures, games.length)),
    ],
    tables: [
      makeTable("The ranking", rows, `The intervals are of 95%. The last two columns are against ${first.name}.`),
      makeTable("Games won", wins),
    ],
    details: { games: games.length, ranking, results },
  };
}
