/** The one summary of a run, which the terminal and the dashboard both show. */
import type { Fault, StoredRun } from "@slalom/db";
import { formatCount } from "@slalom/runtime";
import { meanBy } from "es-toolkit";
import { summariseBench } from "./bench-summary";
import type { Findings } from "./findings";
import { summarisePair } from "./pair-summary";
import { summariseRanking } from "./ranking-summary";
import { summariseRematch } from "./rematch-summary";
import { nameSides } from "./side-names";
import { findFirstRacer, summariseTuning } from "./tuning-summary";

export const FAULT_NAMES: Readonly<Record<Fault, string>> = {
  crash: "crash",
  overrun: "overrun",
  illegal: "illegal",
  noPlan: "no plan",
};

export interface RunSummary extends Findings {
  readonly names: readonly string[];
  readonly games: number;
  /** The games that every side has played. In a tuning run, a game counts once for each candidate that played it. */
  readonly played: number;
  readonly failures: number;
  /** Of each side. A tuning run has none. */
  readonly meanScores: readonly number[];
  /** The terms on which each side played, and where they changed or were not equal. */
  readonly conditions: readonly string[];
  readonly warnings: readonly string[];
}

export function summariseRun(run: StoredRun, names = nameSides(run.sides)): RunSummary {
  const { kind, sides, setups, games, candidates, settings, isFinished } = run;
  const isTuning = kind === "tune";
  const trials = games.flatMap((game) => game.trials).filter((trial) => trial !== null);
  const complete = isTuning ? [] : games.filter((game) => game.trials.every(Boolean));
  const played = (isTuning ? trials : complete).length;
  const ofSides = [summariseBench, summarisePair][sides.length - 1] ?? summariseRanking;
  const all: Findings = (isTuning ? summariseTuning : kind === "rematch" ? summariseRematch : ofSides)(run, names);
  const findings = played > 0 ? all : { headline: "no result yet", verdict: [], tables: [], details: all.details };
  const progress = isTuning
    ? `${candidates.length - findFirstRacer(run)} of up to ${formatCount(Number(settings.trials), "candidate")}`
    : `${played.toLocaleString("en-US")} of ${formatCount(games.length, "game")}`;

  const terms = sides.map((_, side) => {
    const { seconds, threads, build, files = {} } = setups[side] ?? {};
    const own = isTuning ? trials : games.map((game) => game.trials[side]);
    return {
      budget: seconds && threads ? `${seconds} s on ${formatCount(threads, "thread")}` : "an unknown budget",
      code: build ? [`build ${build}`] : Object.entries(files).map((file) => file.join(" ")),
      machines: [...new Set(own.flatMap((trial) => (trial ? `on ${trial.machine}` : [])))].sort(),
    };
  });
  const budgets = terms.map(({ budget }) => budget);
  const warnings = [
    run.warning,
    new Set(budgets).size > 1 && `The budgets differ: ${budgets.join(" against ")}.`,
    new Set(terms.map(({ machines }) => machines.join())).size > 1 && "The sides were played on different machines.",
  ];
  return {
    ...findings,
    headline: `${isFinished ? "" : "so far, "}${findings.headline}`,
    verdict: isFinished ? findings.verdict : [`So far, ${progress}. This may still change.`, ...findings.verdict],
    names,
    games: games.length,
    played,
    failures: trials.filter(({ fault }) => fault).length,
    meanScores: complete[0]?.trials.map((_, side) => meanBy(complete, (game) => game.trials[side]?.score ?? 0)) ?? [],
    conditions: terms.map(({ budget, code, machines }) => [budget, ...code, ...machines].join(", ")),
    warnings: warnings.flatMap((warning) => warning || []),
  };
}
