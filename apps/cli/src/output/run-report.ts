import type { RunRecord } from "@slalom/db";
import {
  type BenchRow,
  comparePairs,
  describeDifference,
  type GroupSummary,
  type MatchSummary,
  pairsOf,
  type Spread,
  shareOf,
  summarise,
  verdictOf,
} from "@slalom/experiments/statistics";
import { percent, print, printJson, printTable } from "./terminal";

/** A longer list of games or failures is left to `--json`. */
const LISTED = 50;

interface FailureRow {
  readonly game: string;
  readonly side: string;
  readonly fault: string;
  readonly detail: string | null;
}

export function printRun(run: RunRecord, isJson: boolean): void {
  const faults: FailureRow[] = run.games.flatMap(({ name, trials }) =>
    trials.flatMap((trial, side) =>
      trial?.fault ? [{ game: name, side: "AB".charAt(side), fault: trial.fault, detail: trial.detail }] : [],
    ),
  );
  const { id, sides, settings, version, machine } = run;
  const about = { run: id, sides, settings, version, machine, faults };
  if (!isJson) print(`Run ${id}, version ${version}, on ${machine}`);
  if (run.kind === "bench") printBench(run, isJson ? about : undefined);
  else printComparison(run, isJson ? about : undefined);

  if (isJson || faults.length === 0) return;
  print();
  print(
    `Failures, each scored 0: ${faults.length}${faults.length > LISTED ? `, of which the first ${LISTED} are shown` : ""}`,
  );
  printTable(
    ["game", "side", "failure", ""],
    faults.slice(0, LISTED).map(({ game, side, fault, detail }) => [game, side, fault, detail ?? ""]),
  );
}

function printBench(run: RunRecord, json: object | undefined): void {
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
  const printGames = (games: readonly BenchRow[], title: string): void =>
    printTable(
      [title, ">score", `>${reference}`, ">share", ">last point in step"],
      games.map((row) => [
        row.name,
        row.score,
        row.reference.toFixed(row.referenceKind === "par" ? 0 : 1),
        percent(shareOf(row)),
        row.lastPointStep,
      ]),
    );
  const groupRow = (name: string, group: GroupSummary): (string | number)[] => [
    ...[name, group.games, group.meanScore.toFixed(2), percent(group.share), percent(group.worstShare)],
    group.meanLastPointStep.toFixed(1),
  ];
  const timing = ({ median, worst, missing }: Spread): string =>
    missing === rows.length
      ? "never"
      : `median ${median.toFixed(0)} ms, slowest ${worst.toFixed(0)} ms${missing ? `, never in ${missing} games` : ""}`;

  print(run.sides.join());
  print();
  if (rows.length <= LISTED) {
    printGames(rows, "game");
    print();
  }
  printTable(
    ["family", ">games", ">mean score", `>share of ${reference}`, ">worst game", ">last point in step"],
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

function printComparison(run: RunRecord, json: object | undefined): void {
  const pairs = pairsOf(run.games);
  const comparison = comparePairs(pairs);
  const { margin } = run.settings;
  const sequential =
    typeof margin === "number" ? { margin, verdict: verdictOf(run.games, margin) ?? ("undecided" as const) } : null;
  if (json) {
    printJson({
      ...json,
      ...comparison,
      sequential,
      results: pairs.map(({ name, family, a, b }) => ({ name, family, a: a.score, b: b.score })),
    });
    return;
  }

  const summaryRow = (name: string, summary: MatchSummary): (string | number)[] => [
    ...[name, summary.games, summary.meanA.toFixed(2), summary.meanB.toFixed(2), describeDifference(summary)],
    ...[summary.wins, summary.ties, summary.losses],
  ];
  print(`A: ${run.sides[0]}`);
  print(`B: ${run.sides[1]}`);
  print();
  printTable(
    ["family", ">games", ">mean A", ">mean B", ">A - B (95% interval)", ">A wins", ">ties", ">A loses"],
    [
      ...Object.entries(comparison.families).map(([name, summary]) => summaryRow(name, summary)),
      summaryRow("all", comparison),
    ],
  );
  if (comparison.largest.length > 0) {
    print();
    printTable(
      ["games that differ most", ">A", ">B"],
      comparison.largest.map(({ name, a, b }) => [name, a, b]),
    );
  }

  const [low, high] = comparison.interval;
  const verdicts = {
    a: "A scores more.",
    b: "B scores more.",
    neither: `Neither scores ${margin} a game more than the other.`,
    undecided: "These games do not tell the scores apart.",
  };
  print();
  print(
    `${sequential ? "Sequential test: " : ""}${verdicts[sequential?.verdict ?? (low > 0 ? "a" : high < 0 ? "b" : "undecided")]}`,
  );
}
