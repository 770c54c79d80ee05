/** What the games of two sides show. */
import type { StoredRun } from "@slalom/db";
import { type Comparison, comparePairs, listPairs, nameOutcome } from "./comparison";
import { type Findings, makeTable, type Table } from "./findings";
import { findSequentialResult } from "./sequential-test";
import { describeDifference, describeVerdict, describeWinRate } from "./verdict";

const LARGEST_GAMES = 5;

export function summarisePair(run: StoredRun, names: readonly string[]): Findings {
  const pairs = listPairs(run.games);
  const comparison = comparePairs(pairs);
  const sequential = findSequentialResult(run);
  const results = pairs.map((pair) => ({ ...pair, a: pair.a.score, b: pair.b.score, outcome: nameOutcome(pair) }));
  const differing = results.filter(({ a, b }) => a !== b).sort((x, y) => Math.abs(y.a - y.b) - Math.abs(x.a - x.b));
  const largest = differing.slice(0, LARGEST_GAMES);
  const rows = largest.map(({ name, a, b }) => ({ game: name, [`>${names[0]}`]: a, [`>${names[1]}`]: b }));
  return {
    headline: `${names[0]} won ${comparison.wins} and lost ${comparison.losses}; score difference ${describeDifference(comparison)}`,
    verdict: describeVerdict(comparison, sequential, names),
    tables: [tabulateFamilies(comparison, names)],
    gameList: makeTable("The games that differ most", rows),
    namedGame: largest[0]?.name,
    details: { ...comparison, largest, sequential, results },
  };
}

export function tabulateFamilies(all: Comparison, [a, b]: readonly string[], title = "By family"): Table {
  const rows = [...Object.entries(all.families), ["all", all] as const].map(([family, match]) => ({
    family,
    ">games": match.games,
    ">mean scores": `${match.meanA.toFixed(2)} against ${match.meanB.toFixed(2)}`,
    ">difference": describeDifference(match),
    ">won / tied / lost": `${match.wins} / ${match.ties} / ${match.losses}`,
    ">won, of those not tied": describeWinRate(match),
  }));
  const note = `The results of ${a} against ${b}. The 95% intervals of differences do not allow for rare losses.`;
  return makeTable(title, rows, note);
}
