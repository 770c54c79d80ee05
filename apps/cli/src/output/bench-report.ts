import type { RunRecord } from "@slalom/db";
import {
  type BenchRow,
  computeShare,
  type GroupSummary,
  listBenchRows,
  type RecordSummary,
  type Spread,
  summariseBench,
} from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/sim";
import { formatPercent, print, printJson, printTable } from "./terminal";

/** A longer list of games is left to `--json`. */
const LISTED = 50;

export async function printBench(run: RunRecord, json?: object): Promise<void> {
  const rows = listBenchRows(run.games);
  const summary = summariseBench(rows);
  const records = (await import("@slalom/experiments/records")).compareWithRecords(run);
  if (json) {
    printJson({ ...json, ...summary, records, results: rows });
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
        formatPercent(computeShare(row)),
        row.lastPointStep,
        ...(hasCeiling ? [row.ceiling ?? ""] : []),
      ]),
    );
  const makeGroupRow = (name: string, group: GroupSummary): (string | number)[] => [
    name,
    group.games,
    group.meanScore.toFixed(2),
    formatPercent(group.share),
    formatPercent(group.worstShare),
    group.meanLastPointStep.toFixed(1),
    ...(hasCeiling ? [formatPercent(group.shareOfCeiling ?? 0)] : []),
  ];
  const describeTiming = ({ median, worst, missing }: Spread): string =>
    missing === rows.length
      ? "never"
      : `median ${median.toFixed(0)} ms, slowest ${worst.toFixed(0)} ms${missing ? `, never in ${formatCount(missing, "game")}` : ""}`;

  if (rows.length <= LISTED) {
    printGames(rows, "game");
    print();
  }
  const headers = ["family", ">games", ">mean score", `>share of ${reference}`, ">worst game", ">last point in step"];
  printTable(hasCeiling ? [...headers, ">share of ceiling"] : headers, [
    ...Object.entries(summary.families).map(([name, group]) => makeGroupRow(name, group)),
    makeGroupRow("all", summary),
  ]);
  print();
  printGames(summary.worstGames, "worst games");
  print();
  if (records) printRecords(records);
  print(`First plan: ${describeTiming(summary.firstPlanMs)}`);
  print(`First plan above 90% of ${reference}: ${describeTiming(summary.goodPlanMs)}`);
  print(`Worst overrun: ${summary.worstOverrunMs.toFixed(1)} ms`);
  print(`Peak memory: ${summary.peakMiB.toFixed(0)} MiB`);
}

function printRecords({ games, milestones, beaten }: RecordSummary): void {
  const describeDepth = (points: number): string =>
    points === 0 ? "in score" : `through the last ${points === 1 ? "point" : `${points} points`}`;
  printTable(
    ["equals or beats the record", ">games", ">share", ">median time"],
    milestones.map(({ lastPoints, share, medianMs, ...reached }) => [
      describeDepth(lastPoints),
      `${reached.games}/${games}`,
      formatPercent(share),
      medianMs === null ? "-" : `${medianMs} ms`,
    ]),
  );
  if (beaten.length > 0) print(`Better than the record in ${beaten.length} of ${formatCount(games, "game")}.`);
  print();
}
