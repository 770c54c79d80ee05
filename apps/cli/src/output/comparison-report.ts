import type { StoredRun } from "@slalom/db";
import {
  type Comparison,
  comparePairs,
  describeDifference,
  describeRanking,
  describeVerdict,
  describeWinRate,
  findSequentialResult,
  listPairs,
  nameOutcome,
  nameSides,
  rankSides,
  toLetter,
} from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/runtime";
import type { Report } from "./run-report";
import { formatPercent, print, printTable } from "./terminal";

/** The report for two sides. */
export function reportComparison(run: StoredRun): Report {
  const pairs = listPairs(run.games);
  const comparison = comparePairs(pairs);
  const { largest } = comparison;
  const sequential = findSequentialResult(run);
  const names = nameSides(run.sides);
  const results = pairs.map((pair) => ({ ...pair, a: pair.a.score, b: pair.b.score, outcome: nameOutcome(pair) }));
  const printResults = (): void => {
    printFamilies(comparison, names);
    if (largest.length === 0) return;
    print();
    const rows = largest.map(({ name, a, b }) => [name, a, b]);
    printTable(["games that differ most", ...names.map((name) => `>${name}`)], rows);
  };
  const verdict = describeVerdict(comparison, sequential, names);
  return { fields: { ...comparison, sequential, results }, printResults, namedGame: largest[0]?.name, verdict };
}

export function printFamilies(comparison: Comparison, [a, b]: readonly string[]): void {
  print(
    `Mean scores, and the results of ${a} against ${b}. The 95% intervals of differences do not allow for rare losses.`,
  );
  printTable(
    ["family", ">games", `>${a}`, `>${b}`, ">difference", ">won", ">tied", ">lost", ">won, of those not tied"],
    [...Object.entries(comparison.families), ["all", comparison] as const].map(([name, summary]) => [
      name,
      summary.games,
      summary.meanA.toFixed(2),
      summary.meanB.toFixed(2),
      describeDifference(summary),
      summary.wins,
      summary.ties,
      summary.losses,
      describeWinRate(summary),
    ]),
  );
}

/** The report for three or more sides. */
export function reportRanking(run: StoredRun): Report {
  const names = nameSides(run.sides);
  const ranking = rankSides(run.games, names);
  const results = run.games.flatMap(({ name, family, trials }) =>
    trials.every(Boolean) ? [{ name, family, scores: trials.map((trial) => trial?.score) }] : [],
  );
  const comparePair = (a: number, b: number): object => ({
    a: toLetter(a),
    b: toLetter(b),
    ...comparePairs(listPairs(run.games, a, b)),
  });
  const pairs = names.flatMap((_, a) => [...names.keys()].slice(a + 1).map((b) => comparePair(a, b)));
  const printResults = (): void => {
    print(
      `Over ${formatCount(results.length, "game")}, with 95% intervals. The last two columns are against ${ranking[0]?.name}:`,
    );
    const headers = [">place", "side", ">rank points", ">share of the most possible", ">mean score"];
    printTable(
      [...headers, ">score difference", ">won, of those not tied"],
      ranking.map(({ place, side, name, rankPoints, share, shareInterval, meanScore, againstFirst }) => [
        place,
        `${side}: ${name}`,
        rankPoints,
        `${formatPercent(share)} (${shareInterval.map(formatPercent).join(" to ")})`,
        meanScore.toFixed(2),
        ...(againstFirst ? [describeDifference(againstFirst), describeWinRate(againstFirst)] : ["", ""]),
      ]),
    );
    print();
    printTable(
      ["games won by", ...names.map((_, other) => `>against ${toLetter(other)}`)],
      ranking.map(({ side, name, index, wins }) => [
        `${side}: ${name}`,
        ...wins.map((count, other) => (other === index ? "" : count)),
      ]),
    );
  };
  return {
    fields: { games: results.length, ranking, pairs, results },
    printResults,
    verdict: describeRanking(ranking),
  };
}
