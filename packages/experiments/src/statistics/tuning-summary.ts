/** What a tuning run has found, for the command and the dashboard. */

import type { Candidate, RunRecord } from "@slalom/db";
import { formatCommand, quoteForShell } from "@slalom/sim";
import { formatValues, type Parameter, parseParameter } from "../tuning/parameters";
import { countResult, findLeader, hasOnlyFailed, listLeads, type Racer } from "../tuning/race";
import {
  type Comparison,
  comparePairs,
  estimatePairedDifference,
  listPairs,
  type Measure,
  type PlayedGame,
  sum,
} from "./comparison";
import { FAULT_NAMES } from "./conditions";
import { describeDifference, describeWinRate, findWinner } from "./verdict";

type TuningRun = Pick<RunRecord, "candidates" | "settings" | "isFinished"> & { readonly games: readonly PlayedGame[] };

export interface CandidateSummary extends Candidate {
  /** From 1, in the order in which the candidates were tried. */
  readonly number: number;
  /** The search games that it has played, and in how many of them it failed. */
  readonly games: number;
  readonly failures: number;
  /**
   * By score, its mean score, adjusted for how hard its games were for the winner. By wins, its share of the games won
   * against the winner, with a tie as half. Null for a candidate that has only failed, and before there is a winner.
   */
  readonly result: number | null;
  /** The result of the leader among the candidates up to this one. */
  readonly bestSoFar: number | null;
}

export interface TuningSummary {
  readonly by: Measure;
  readonly parameters: readonly Parameter[];
  readonly searchGames: number;
  /** The games played in the search, summed over the candidates. */
  readonly gamesPlayed: number;
  /** Those that took part in the search. Starting values outside the parameters' ranges do not. */
  readonly candidates: readonly CandidateSummary[];
  /** The leader so far, in an unfinished run. */
  readonly winner: CandidateSummary | null;
  readonly start: Candidate | null;
  /** The winner's mean score on the games that the search never saw, with its 95% interval. */
  readonly check: { games: number; meanScore: number; interval: readonly [number, number] } | null;
  /** The winner as A against the starting values as B, on those games. Null where they are the same, or there are none. */
  readonly gain: Comparison | null;
  /** Whether the whole 95% interval of the measure is above no change. */
  readonly isGain: boolean;
  /** Whether the check has ended without showing that the winner is better than different starting values. */
  readonly shouldKeepStart: boolean;
  /** What went wrong in the earliest game in which a candidate failed. */
  readonly firstFailure: string | null;
  /** The command that plays the winner. */
  readonly command: string | null;
  readonly headline: string;
  /** In sentences, the conclusion first. */
  readonly verdict: readonly string[];
}

/** Each candidate with its results in the search. Results after a game that is still being played are left out. */
export function listRacers({ candidates, games, settings }: TuningRun): (Racer & Candidate)[] {
  const searchGames = games.slice(0, Number(settings.searchGames));
  return candidates.map((candidate, side) => {
    const trials = searchGames.map((game) => game.trials[side] ?? null);
    const firstGap = trials.indexOf(null);
    const results = trials.slice(0, firstGap < 0 ? undefined : firstGap).filter((trial) => trial !== null);
    return { ...candidate, results: results.map(countResult) };
  });
}

export function summariseTuning(run: TuningRun): TuningSummary {
  const { settings } = run;
  const by: Measure = settings.by === "wins" ? "wins" : "score";
  const parameters = Array.isArray(settings.parameters) ? settings.parameters.map(parseParameter) : [];
  const searchGames = Number(settings.searchGames);
  const racers = listRacers(run);
  const leader = findLeader(racers, by, searchGames);
  const computeResult = (racer: Racer | undefined): number | null => {
    if (!racer || !leader || hasOnlyFailed(racer)) return null;
    const lead = sum(listLeads(racer, leader, by)) / racer.results.length;
    return by === "wins" ? (1 + lead) / 2 : sum(leader.results.map(({ score }) => score)) / searchGames + lead;
  };
  let leaderSoFar: Racer | undefined;
  const everyCandidate = racers.map((racer, side): CandidateSummary => {
    const { results, ...candidate } = racer;
    leaderSoFar = findLeader(leaderSoFar ? [leaderSoFar, racer] : [racer], by, searchGames);
    return {
      ...candidate,
      number: side + 1,
      games: results.length,
      failures: results.filter(({ fault }) => fault).length,
      result: computeResult(racer),
      bestSoFar: computeResult(leaderSoFar),
    };
  });

  const winnerSide = leader ? racers.indexOf(leader) : -1;
  const startSide = racers.findIndex(({ isStart }) => isStart);
  const unseen = run.games
    .slice(searchGames)
    .map((game) => ({ ...game, trials: game.trials.map((trial) => trial && countResult(trial)) }));
  const scores = unseen.flatMap(({ trials }) => trials[winnerSide]?.score ?? []);
  const { difference: meanScore, interval } = estimatePairedDifference(scores);
  const pairs = winnerSide === startSide ? [] : listPairs(unseen, winnerSide, startSide);
  const gain = pairs.length > 0 ? comparePairs(pairs) : null;
  const isGain = run.isFinished && gain !== null && findWinner(gain, by) === "a";
  const summary = {
    by,
    parameters,
    searchGames,
    gain,
    gamesPlayed: sum(everyCandidate.map(({ games }) => games)),
    candidates: everyCandidate.filter(({ games }) => games > 0),
    winner: everyCandidate[winnerSide] ?? null,
    start: run.candidates[startSide] ?? null,
    check: scores.length > 0 ? { games: scores.length, meanScore, interval } : null,
    firstFailure: run.games.flatMap(({ trials }) => trials).find((trial) => trial?.fault)?.detail ?? null,
    command: leader ? formatWinnerCommand(leader.planner, settings.startUp) : null,
    isGain,
    shouldKeepStart: run.isFinished && gain !== null && !isGain,
  };
  const failures = [
    ...describeFailures(run, winnerSide, "The winner"),
    ...(startSide === winnerSide ? [] : describeFailures(run, startSide, "The starting values")),
  ];
  const { headline, verdict } = describeTuning(summary, run.isFinished, failures.length > 0);
  if (!leader || failures.length === 0) return { ...summary, headline, verdict };
  const caution = "Failures can decide the result, so fix their cause and tune again.";
  return { ...summary, headline: `${headline}, with failures`, verdict: verdict.toSpliced(1, 0, ...failures, caution) };
}

/** A sentence on the games in which a candidate failed, if there are any. */
function describeFailures({ games, settings }: TuningRun, side: number, subject: string): string[] {
  const faults = games.map(({ trials }) => trials[side]?.fault);
  const kinds = Object.entries(FAULT_NAMES).flatMap(([fault, name]) => (faults.includes(fault) ? [name] : []));
  const searchGames = Number(settings.searchGames);
  const stages = { search: games.slice(0, searchGames), unseen: games.slice(searchGames) };
  const counts = Object.entries(stages).flatMap(([stage, stageGames]) => {
    const played = stageGames.flatMap(({ trials }) => trials[side] ?? []);
    const numFailed = played.filter(({ fault }) => fault).length;
    return numFailed > 0 ? [`${numFailed} of ${played.length} ${stage} games`] : [];
  });
  return counts.length > 0 ? [`${subject} failed in ${counts.join(" and ")} (${kinds.join(", ")}).`] : [];
}

/** The bot cannot play a planner at a commit, so that one is measured instead. */
function formatWinnerCommand(planner: string, startUp: unknown): string {
  const allowance = typeof startUp === "number" ? ` --start-up ${startUp}` : "";
  return `${formatCommand(planner.startsWith("git:") ? "bench" : "start")} --planner ${quoteForShell(planner)}${allowance}`;
}

const NO_START = "No gain was measured, because no starting values were given.";

type Words = Pick<TuningSummary, "headline" | "verdict">;

function describeTuning(summary: Omit<TuningSummary, keyof Words>, isFinished: boolean, hasFailures: boolean): Words {
  const { by, winner, start, check, gain, isGain } = summary;
  if (!winner)
    return isFinished
      ? { headline: "every candidate failed", verdict: ["Every candidate failed, so there is no winner."] }
      : { headline: "no result yet", verdict: ["No candidate has played all the search games yet."] };
  const values = formatValues(winner.values);
  if (!isFinished || !check)
    return {
      headline: `best so far ${values}`,
      verdict: [`The best values so far are ${values}.`, "The check on unseen games has not finished."],
    };

  const [low, high] = check.interval.map((end) => end.toFixed(2));
  const interval = check.games > 1 ? ` (95% interval ${low} to ${high})` : "";
  const scored = `On ${check.games} unseen games, the winner's mean score is ${check.meanScore.toFixed(2)}${interval}.`;
  if (!start) return { headline: `best ${values}`, verdict: [`The best values are ${values}.`, scored, NO_START] };
  if (!gain)
    return {
      headline: "no gain: the starting values were best",
      verdict: [`No gain: no candidate beat the starting values, ${values}.`, scored],
    };

  const figures = `On ${gain.games} unseen games, the difference in mean score is ${describeDifference(gain)}. The winner won ${gain.wins}, tied ${gain.ties} and lost ${gain.losses}, and its share of the games not tied is ${describeWinRate(gain)}. The intervals are at 95%.`;
  const against = `the starting values, ${formatValues(start.values)}`;
  if (isGain) {
    const size = by === "wins" ? `wins ${describeWinRate(gain)}` : `gains ${describeDifference(gain)}`;
    const conclusion = hasFailures
      ? `A gain, but with failures: ${values} did better than ${against}.`
      : `A gain: ${values} is better than ${against}.`;
    return { headline: `${values} ${size}`, verdict: [conclusion, figures] };
  }
  const finding = findWinner(gain, by) === "b" ? "is worse than" : "is not clearly better than";
  return {
    headline: `no gain from ${values}`,
    verdict: [`No gain: the search's winner, ${values}, ${finding} ${against}.`, figures, `Keep ${against}.`],
  };
}
