/** How one planner did, against each game's par or estimate. */
import type { Measurement, StoredRun } from "@slalom/db";
import { formatCount } from "@slalom/runtime";
import { meanBy } from "es-toolkit";
import { summariseFamilies } from "./comparison";
import { type Findings, formatShare, MAX_LISTED, makeTable } from "./findings";

const WORST_GAMES = 5;

export function summariseBench({ games }: StoredRun, [planner]: readonly string[]): Findings {
  const results = games.flatMap(({ name, family, par, trials: [trial] }) => {
    if (!trial) return [];
    const { improvements, reference = par, ...measured }: Partial<Measurement> = trial.measurement ?? {};
    const { score, pointSteps } = trial;
    const share = score / (reference ?? Number.NaN);
    return { name, family, score, reference, share, lastPointStep: pointSteps.at(-1) ?? 0, ...measured };
  });
  const summarise = (rows: typeof results) => ({
    games: rows.length,
    meanScore: meanBy(rows, (row) => row.score),
    // These shares are NaN unless every game has a reference, or a ceiling.
    share: meanBy(rows, (row) => row.score) / meanBy(rows, (row) => row.reference ?? Number.NaN),
    shareOfCeiling: meanBy(rows, (row) => row.score) / meanBy(rows, (row) => row.ceiling ?? Number.NaN),
    worstShare: rows.reduce((worst, row) => Math.min(worst, row.share), Infinity),
    meanLastPointStep: meanBy(rows, (row) => row.lastPointStep),
  });
  const all = summarise(results);
  const families = summariseFamilies(results, summarise);
  const reference = [...new Set(games.map(({ par }) => (par === null ? "the estimate" : "par")))].join(" or ");
  const worstGames = results.toSorted((a, b) => a.share - b.share || a.score - b.score).slice(0, WORST_GAMES);
  const isLong = results.length > MAX_LISTED;
  const listed = (isLong ? worstGames : results).map((row) => ({
    game: row.name,
    ">score": row.score,
    [`>${reference}`]: row.reference && Number(row.reference.toFixed(1)),
    ">share": formatShare(row.share),
    ">last point in step": row.lastPointStep,
    ">ceiling": row.ceiling,
  }));
  const groups = [...Object.entries(families), ["all", all] as const].map(([family, group]) => ({
    family,
    ">games": group.games,
    ">mean score": group.meanScore.toFixed(2),
    [`>share of ${reference}`]: formatShare(group.share),
    ">worst game": formatShare(group.worstShare),
    ">last point in step": group.meanLastPointStep.toFixed(1),
    ">share of ceiling": formatShare(group.shareOfCeiling),
  }));

  const firstPlanMs = computeSpread(results.map((row) => row.firstPlanMs));
  const goodPlanMs = computeSpread(results.map((row) => row.goodPlanMs));
  const worstOverrunMs = computeSpread(results.map((row) => row.overrunMs)).worst;
  const peakMiB = computeSpread(results.map((row) => row.peakMiB)).worst;
  const hasShare = !Number.isNaN(all.share);
  const numFailed = games.filter(({ trials }) => trials[0]?.fault).length;
  const [score, share] = [all.meanScore.toFixed(2), `${formatShare(all.share)} of ${reference}`];
  const verdict = [
    `${planner} has a mean score of ${score} in ${formatCount(all.games, "game")}${hasShare ? `, which is ${share}` : ""}.`,
    numFailed > 0 && `It failed in ${formatCount(numFailed, "game")}.`,
    peakMiB !== null && [
      `First plan: ${describeSpread(firstPlanMs)}.`,
      hasShare
        ? `First plan above 90% of ${reference}: ${describeSpread(goodPlanMs)}.`
        : "Add --estimate to see the scores as shares of an estimate of the best possible score.",
      `Worst overrun: ${worstOverrunMs?.toFixed(1)} ms. Peak memory: ${peakMiB.toFixed(0)} MiB.`,
    ],
  ];
  return {
    headline: `mean score ${score}${hasShare ? `, ${share}` : ""}`,
    verdict: verdict.flatMap((sentences) => sentences || []),
    tables: [makeTable("By family", groups)],
    gameList: makeTable(isLong ? "The worst games" : "The games", listed),
    namedGame: worstGames[0]?.name,
    details: { ...all, families, worstGames, firstPlanMs, goodPlanMs, worstOverrunMs, peakMiB, results },
  };
}

/** `missing` counts the games that have no value. */
type Spread = { median: number | null; worst: number | null; missing: number };

export function computeSpread(values: readonly (number | null | undefined)[]): Spread {
  const known = values.filter((value) => typeof value === "number").sort((a, b) => a - b);
  const missing = values.length - known.length;
  return { median: known[known.length >> 1] ?? null, worst: known.at(-1) ?? null, missing };
}

function describeSpread({ median, worst, missing }: Spread): string {
  const never = missing > 0 ? `, never in ${formatCount(missing, "game")}` : "";
  return median === null ? "never" : `median ${median.toFixed(0)} ms, slowest ${worst?.toFixed(0)} ms${never}`;
}
