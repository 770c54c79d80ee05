/** What a tuning run has found, for the command and the dashboard. */

import type { Candidate, StoredRun } from "@slalom/db";
import { formatCommand, formatCount, quoteForShell } from "@slalom/runtime";
import { formatValues, type Parameter, parseParameter } from "../tuning/parameters";
import { countResult, findLeader, hasOnlyFailed, listLeads, type Racer } from "../tuning/race";
import {
  type Comparison,
  comparePairs,
  findWinner,
  listPairs,
  type Measure,
  type PlayedGame,
  type TrialScore,
} from "./comparison";
import { computeStudentInterval, type Interval, mean, sum } from "./intervals";
import { describeDifference, describeVerdict, describeWinRate } from "./verdict";

type TuningRun = Pick<StoredRun, "candidates" | "settings" | "isFinished"> & { readonly games: readonly PlayedGame[] };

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
  /** The winner's mean score on the games that the search never saw. Null before the check. */
  readonly check: { games: number; meanScore: number; interval: Interval } | null;
  /** The winner as A against the starting values as B, on those games. Null where they are the same, or there are none. */
  readonly gain: Comparison | null;
  /** Whether the check shows that the winner is better by the measure, or fails less often. */
  readonly isGain: boolean;
  /** Whether the check has ended without showing that the winner is better than different starting values. */
  readonly shouldKeepStart: boolean;
  /** What went wrong in the earliest game in which a candidate failed. */
  readonly firstFailure: string | null;
  /** The command that puts the winner in play. */
  readonly command: string | null;
  readonly headline: string;
  /** In sentences, the conclusion first. */
  readonly verdict: readonly string[];
}

/** A candidate's results in the search, up to the first game that it has not played. */
export function listResults({ games, settings }: TuningRun, slot: number): TrialScore[] {
  const firstGap = games.findIndex(({ trials }, index) => !trials[slot] || index >= Number(settings.searchGames));
  return games
    .slice(0, firstGap < 0 ? undefined : firstGap)
    .map(({ trials }) => countResult(trials[slot] as TrialScore));
}

export function summariseTuning(run: TuningRun): TuningSummary {
  const { settings } = run;
  const by: Measure = settings.by === "wins" ? "wins" : "score";
  const searchGames = Number(settings.searchGames);
  const racers = run.candidates.map((candidate, slot) => ({ ...candidate, results: listResults(run, slot) }));
  const leader = findLeader(racers, by, searchGames);
  const computeResult = (racer: Racer | undefined): number | null => {
    if (!racer || !leader || hasOnlyFailed(racer)) return null;
    const lead = mean(listLeads(racer, leader, by));
    return by === "wins" ? (1 + lead) / 2 : mean(leader.results.map(({ score }) => score)) + lead;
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
  const pairs = listPairs(unseen, winnerSide, startSide < 0 ? winnerSide : startSide);
  const isChecked = pairs.length > 0;
  const gain = isChecked && startSide >= 0 && startSide !== winnerSide ? comparePairs(pairs) : null;
  const isGain = gain !== null && showsGain(gain, by);
  const summary = {
    by,
    parameters: Array.isArray(settings.parameters) ? settings.parameters.map(parseParameter) : [],
    searchGames,
    gain,
    gamesPlayed: sum(everyCandidate.map(({ games }) => games)),
    candidates: everyCandidate.filter(({ games }) => games > 0),
    winner: everyCandidate[winnerSide] ?? null,
    start: run.candidates[startSide] ?? null,
    check: isChecked
      ? { games: scores.length, meanScore: mean(scores), interval: computeStudentInterval(scores) }
      : null,
    firstFailure: run.games.flatMap(({ trials }) => trials).find((trial) => trial?.fault)?.detail ?? null,
    command: leader ? formatWinnerCommand(leader.planner) : null,
    isGain,
    shouldKeepStart: gain !== null && !isGain,
  };
  const hasFailures = run.games.some(({ trials }) => trials[winnerSide]?.fault || trials[startSide]?.fault);
  const { headline, verdict } = describeTuning(summary, run.isFinished, hasFailures);
  if (!leader || !hasFailures) return { ...summary, headline, verdict };
  const caution =
    "The winner or the starting values failed in some games. That can decide the result, so fix the cause and tune again.";
  return { ...summary, headline: `${headline}, with failures`, verdict: [...verdict, caution] };
}

/** Failing clearly less often is a gain, unless the measure speaks against it. Failing clearly more often never is. */
function showsGain(gain: Comparison, by: Measure): boolean {
  const findings = [findWinner(gain, by), gain.steadier];
  return findings.includes("a") && !findings.includes("b") && (by === "wins" || gain.difference > 0);
}

/** The bot cannot play a planner at a commit, so that one is measured instead. */
function formatWinnerCommand(planner: string): string {
  return `${formatCommand(planner.startsWith("git:") ? "bench --planner" : "use")} ${quoteForShell(planner)}`;
}

/** Between equal sides, one wins five games in a row more than 5 times in 100. */
const FEWEST_CHECKS = 6;

type Words = Pick<TuningSummary, "headline" | "verdict">;

function describeTuning(summary: Omit<TuningSummary, keyof Words>, isFinished: boolean, hasFailures: boolean): Words {
  const { by, winner, start, check, gain, isGain } = summary;
  const say = (headline: string, ...verdict: string[]): Words => ({ headline, verdict });
  if (!winner && isFinished) return say("every candidate failed", "Every candidate failed, so there is no winner.");
  if (!winner) return say("no result yet", "No candidate has played all the search games yet.");
  const values = formatValues(winner.values);
  if (!check) return say(`best ${values}`, `The best values so far are ${values}. They have not been checked yet.`);

  const scored = `On ${formatCount(check.games, "unseen game")}, the winner's mean score is ${check.meanScore.toFixed(2)}.`;
  const noStart = "No gain was measured, because no starting values were given.";
  if (!start) return say(`best ${values}`, `The best values are ${values}.`, scored, noStart);
  const against = `the starting values, ${formatValues(start.values)}`;
  if (!gain) return say("no gain: the starting values were best", `No gain: no candidate beat ${against}.`, scored);

  const findings = describeVerdict(gain, null, ["the winner", "the start"]).map(
    (sentence) => sentence.charAt(0).toUpperCase() + sentence.slice(1),
  );
  if (isGain) {
    const size = by === "wins" ? `wins ${describeWinRate(gain)}` : `gains ${describeDifference(gain)}`;
    const conclusion = `A gain${hasFailures ? ", but with failures" : ""}: on ${formatCount(gain.games, "unseen game")}, ${values} did better than ${against}.`;
    return say(`${values} ${size}`, conclusion, ...findings);
  }
  const finding = findWinner(gain, by) === "b" ? "is worse than" : "is not clearly better than";
  const conclusion = `No gain: the search's winner, ${values}, ${finding} ${against}.`;
  if (gain.games < FEWEST_CHECKS) findings.push(`No check of fewer than ${FEWEST_CHECKS} games can show a gain.`);
  return say(`no gain from ${values}`, conclusion, ...findings, `Keep ${against}.`);
}
