import type { RunRecord } from "@slalom/db";
import {
  type Comparison,
  comparePairs,
  describeDifference,
  describeRanking,
  describeVerdict,
  describeWinRate,
  findSequentialResult,
  listPairs,
  listPlayedTrials,
  nameSides,
  rankSides,
  toLetter,
} from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/sim";
import { formatPercent, print, printJson, printTable } from "./terminal";

/** The report for two sides. */
export function printComparison(run: RunRecord, json?: object): void {
  const pairs = listPairs(run.games);
  const comparison = comparePairs(pairs);
  const sequential = findSequentialResult(run);
  const names = nameSides(run.sides);
  const verdict = describeVerdict(comparison, sequential, names);
  if (json) {
    const results = pairs.map(({ name, family, a, b }) => ({ name, family, a: a.score, b: b.score }));
    printJson({ ...json, ...comparison, sequential, verdict, results });
    return;
  }

  printFamilies(comparison, names);
  if (comparison.largest.length > 0) {
    print();
    printTable(
      ["games that differ most", ...names.map((name) => `>${name}`)],
      comparison.largest.map(({ name, a, b }) => [name, a, b]),
    );
  }
  print();
  for (const sentence of verdict) print(sentence);
}

export function printFamilies(comparison: Comparison, [a, b]: readonly string[]): void {
  print(`Mean scores, and the results of ${a} against ${b}, with 95% intervals:`);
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
export function printRanking(run: RunRecord, json?: object): void {
  const trials = listPlayedTrials(run.games);
  const names = nameSides(run.sides);
  const ranking = rankSides(run.games, names);
  const verdict = describeRanking(ranking);
  if (json) {
    const played = run.games.filter((game) => game.trials.every(Boolean));
    const results = played.map(({ name, family }, i) => ({
      name,
      family,
      scores: trials[i]?.map(({ score }) => score),
    }));
    const pairs = names.flatMap((_, a) =>
      names.slice(a + 1).map((_, i) => ({
        a: toLetter(a),
        b: toLetter(a + 1 + i),
        ...comparePairs(listPairs(run.games, a, a + 1 + i)),
      })),
    );
    printJson({ ...json, games: trials.length, ranking, pairs, verdict, results });
    return;
  }
  const first = ranking[0]?.name;
  print(`Over ${formatCount(trials.length, "game")}, with 95% intervals. The last two columns are against ${first}:`);
  const headers = [">place", "side", ">rank points", ">share of the most possible", ">mean score"];
  printTable(
    [...headers, ">score difference", ">won, of those not tied"],
    ranking.map(({ place, side, name, rankPoints, share, shareInterval: [low, high], meanScore, againstFirst }) => [
      place,
      `${side}: ${name}`,
      rankPoints,
      `${formatPercent(share)} (${formatPercent(low)} to ${formatPercent(high)})`,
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
  print();
  for (const sentence of verdict) print(sentence);
}
