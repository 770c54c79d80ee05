import type { StoredRun } from "@slalom/db";
import { compareWithRecords } from "@slalom/experiments/records";
import {
  type BenchRow,
  computeShare,
  listBenchRows,
  MAX_LISTED_GAMES,
  type RecordSummary,
  type Spread,
  summariseBench,
} from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/runtime";
import type { Report } from "./run-report";
import { formatPercent, print, printTable } from "./terminal";

type Column<Row> = [header: string, isShown: boolean, getCell: (row: Row) => string | number];

function printColumns<Row>(rows: readonly Row[], all: readonly Column<Row>[]): void {
  const columns = all.filter(([, isShown]) => isShown);
  const cells = rows.map((row) => columns.map(([, , getCell]) => getCell(row)));
  printTable(
    columns.map(([header]) => header),
    cells,
  );
  print();
}

export function reportBench(run: StoredRun): Report {
  const rows = listBenchRows(run.games);
  const summary = summariseBench(rows);
  const records = compareWithRecords(run);
  const reference = [...new Set(rows.map((row) => row.referenceKind))].join(" or ");
  const hasShare = !Number.isNaN(summary.share);
  const hasCeiling = summary.shareOfCeiling !== undefined;
  const printGames = (games: readonly BenchRow[], title: string): void =>
    printColumns(games, [
      [title, true, (row) => row.name],
      [">score", true, (row) => row.score],
      [`>${reference}`, hasShare, (row) => row.reference?.toFixed(row.referenceKind === "par" ? 0 : 1) ?? ""],
      [">share", hasShare, (row) => formatPercent(computeShare(row))],
      [">last point in step", true, (row) => row.lastPointStep],
      [">ceiling", hasCeiling, (row) => row.ceiling ?? ""],
    ]);
  const describeTiming = ({ median, worst, missing }: Spread): string =>
    median === null
      ? "never"
      : `median ${median.toFixed(0)} ms, slowest ${worst?.toFixed(0)} ms${missing ? `, never in ${formatCount(missing, "game")}` : ""}`;

  const printResults = (): void => {
    if (rows.length <= MAX_LISTED_GAMES) printGames(rows, "game");
    printColumns(Object.entries({ ...summary.families, all: summary }), [
      ["family", true, ([name]) => name],
      [">games", true, ([, group]) => group.games],
      [">mean score", true, ([, group]) => group.meanScore.toFixed(2)],
      [`>share of ${reference}`, hasShare, ([, group]) => formatPercent(group.share)],
      [">worst game", hasShare, ([, group]) => formatPercent(group.worstShare)],
      [">last point in step", true, ([, group]) => group.meanLastPointStep.toFixed(1)],
      [">share of ceiling", hasCeiling, ([, group]) => formatPercent(group.shareOfCeiling ?? 0)],
    ]);
    printGames(summary.worstGames, "worst games");
    if (records) printRecords(records);
    print(`First plan: ${describeTiming(summary.firstPlanMs)}`);
    if (hasShare) print(`First plan above 90% of ${reference}: ${describeTiming(summary.goodPlanMs)}`);
    print(`Worst overrun: ${summary.worstOverrunMs?.toFixed(1)} ms`);
    print(`Peak memory: ${summary.peakMiB?.toFixed(0)} MiB`);
    if (!hasShare) print("Add --estimate to see the scores as shares of an estimate of the best possible score.");
  };
  return {
    fields: { ...summary, records, results: rows },
    printResults,
    namedGame: summary.worstGames[0]?.name,
    verdict: [],
  };
}

function printRecords({ games, milestones, beaten }: RecordSummary): void {
  const describeDepth = (points: number): string =>
    points === 0 ? "in score" : `through the last ${points === 1 ? "point" : `${points} points`}`;
  printColumns(milestones, [
    ["equals or beats the record", true, ({ lastPoints }) => describeDepth(lastPoints)],
    [">games", true, (reached) => `${reached.games}/${games}`],
    [">share", true, ({ share }) => formatPercent(share)],
    [">median time", true, ({ medianMs }) => (medianMs === null ? "-" : `${medianMs} ms`)],
  ]);
  if (beaten.length > 0) print(`Better than the record in ${beaten.length} of ${formatCount(games, "game")}.`);
}
