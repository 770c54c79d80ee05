import type { RunRecord } from "@slalom/db";
import {
  comparePairs,
  describeDifference,
  describeVerdict,
  describeWinRate,
  letterOf,
  type MatchSummary,
  pairsOf,
  rankSides,
  sequentialResultOf,
  trialsOf,
} from "@slalom/experiments/statistics";
import { percent, print, printJson, printTable } from "./terminal";

/** Of two sides. */
export function printComparison(run: RunRecord, json: object | undefined): void {
  const pairs = pairsOf(run.games);
  const [comparison, sequential] = [comparePairs(pairs), sequentialResultOf(run)];
  if (json) {
    const results = pairs.map(({ name, family, a, b }) => ({ name, family, a: a.score, b: b.score }));
    printJson({ ...json, ...comparison, sequential, results });
    return;
  }

  const summaryRow = (name: string, summary: MatchSummary): (string | number)[] => [
    ...[name, summary.games, summary.meanA.toFixed(2), summary.meanB.toFixed(2), describeDifference(summary)],
    ...[summary.wins, summary.ties, summary.losses, describeWinRate(summary)],
  ];
  printTable(
    [
      "family",
      ">games",
      ">mean A",
      ">mean B",
      ">A - B (95% interval)",
      ">A wins",
      ">ties",
      ">A loses",
      ">win rate, ties aside",
    ],
    [...Object.entries(comparison.families), ["all", comparison] as const].map(([name, summary]) =>
      summaryRow(name, summary),
    ),
  );
  if (comparison.largest.length > 0) {
    print();
    printTable(
      ["games that differ most", ">A", ">B"],
      comparison.largest.map(({ name, a, b }) => [name, a, b]),
    );
  }
  print();
  for (const sentence of describeVerdict(comparison, sequential)) print(sentence);
}

/** Of more than two. */
export function printRanking(run: RunRecord, json: object | undefined): void {
  const trials = trialsOf(run.games);
  const ranking = rankSides(trials, run.sides.length);
  if (json) {
    const played = run.games.filter((game) => game.trials.every(Boolean));
    const results = played.map(({ name, family, trials }) => ({
      name,
      family,
      scores: trials.map((trial) => trial?.score),
    }));
    printJson({ ...json, games: trials.length, ranking, results });
    return;
  }
  print(`Over ${trials.length} games:`);
  printTable(
    [
      ">place",
      "side",
      ">rank points",
      ">of always winning",
      ">mean score",
      ...run.sides.map((_, i) => `>wins against ${letterOf(i)}`),
    ],
    ranking.map(({ place, side, rankPoints, share, meanScore, wins }) => [
      ...[place, side, rankPoints, percent(share), meanScore.toFixed(2)],
      ...wins.map((count, other) => (letterOf(other) === side ? "" : count)),
    ]),
  );
}
