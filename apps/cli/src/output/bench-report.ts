import type { RunRecord } from "@slalom/db";
import { type BenchRow, type GroupSummary, type Spread, shareOf, summarise } from "@slalom/experiments/statistics";
import { percent, print, printJson, printTable } from "./terminal";

/** A longer list of games is left to `--json`. */
const LISTED = 50;

export function printBench(run: RunRecord, json: object | undefined): void {
  const rows = run.games.flatMap(({ name, family, par, trials: [trial] }): BenchRow[] => {
    if (!trial) return [];
    const { score, pointSteps, measurement } = trial;
    const timings = {
      firstPlanMs: null,
      goodPlanMs: null,
      overrunMs: 0,
      peakMiB: 0,
      reference: par ?? 0,
      ...measurement,
    };
    return [
      {
        name,
        family,
        score,
        lastPointStep: pointSteps.at(-1) ?? 0,
        referenceKind: par === null ? "estimate" : "par",
        ...timings,
      },
    ];
  });
  const summary = summarise(rows);
  if (json) {
    printJson({ ...json, ...summary, results: rows });
    return;
  }

  const reference = [...new Set(rows.map((row) => row.referenceKind))].join(" or ");
  const hasCeiling = summary.shareOfCeiling !== undefined;
  const printGames = (games: readonly BenchRow[], title: string): void =>
    printTable(
      [title, ">score", `>${reference}`, ">share", ">last point in step", ...(hasCeiling ? [">ceiling"] : [])],
      games.map((row) => [
        row.name,
        row.score,
        row.reference.toFixed(row.referenceKind === "par" ? 0 : 1),
        percent(shareOf(row)),
        row.lastPointStep,
        ...(hasCeiling ? [row.ceiling ?? ""] : []),
      ]),
    );
  const groupRow = (name: string, group: GroupSummary): (string | number)[] => [
    ...[name, group.games, group.meanScore.toFixed(2), percent(group.share), percent(group.worstShare)],
    group.meanLastPointStep.toFixed(1),
    ...(hasCeiling ? [percent(group.shareOfCeiling ?? 0)] : []),
  ];
  const timing = ({ median, worst, missing }: Spread): string =>
    missing === rows.length
      ? "never"
      : `median ${median.toFixed(0)} ms, slowest ${worst.toFixed(0)} ms${missing ? `, never in ${missing} games` : ""}`;

  if (rows.length <= LISTED) {
    printGames(rows, "game");
    print();
  }
  printTable(
    [
      "family",
      ">games",
      ">mean score",
      `>share of ${reference}`,
      ">worst game",
      ">last point in step",
      ...(hasCeiling ? [">share of ceiling"] : []),
    ],
    [...Object.entries(summary.families).map(([name, group]) => groupRow(name, group)), groupRow("all", summary)],
  );
  print();
  printGames(summary.worstGames, "worst games");
  print();
  print(`First plan: ${timing(summary.firstPlanMs)}`);
  print(`First plan above 90% of ${reference}: ${timing(summary.goodPlanMs)}`);
  print(`Worst overrun: ${summary.worstOverrunMs.toFixed(1)} ms`);
  print(`Peak memory: ${summary.peakMiB.toFixed(0)} MiB`);
}
