/** What a tuning run has found. */
import type { Candidate, StoredRun } from "@slalom/db";
import { formatCommand, formatCount, quoteForShell } from "@slalom/runtime";
import { mean, meanBy, sumBy, upperFirst } from "es-toolkit";
import { formatValues, includesValue, type Parameter, parseParameter } from "../tuning/parameters";
import { countResult, findLeader, hasOnlyFailed, listLeads, type Racer } from "../tuning/race";
import { type Comparison, comparePairs, findWinner, listPairs, type Measure, type TrialScore } from "./comparison";
import { type Findings, formatShare, makeTable, type Table } from "./findings";
import { tabulateFamilies } from "./pair-summary";
import { describeDifference, describeVerdict, describeWinRate } from "./verdict";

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

interface TuningSummary {
  readonly by: Measure;
  readonly parameters: readonly Parameter[];
  readonly searchGames: number;
  /** The games played in the search, summed over the candidates. */
  readonly gamesPlayed: number;
  readonly candidates: readonly CandidateSummary[];
  /** The leader so far, in an unfinished run. */
  readonly winner: CandidateSummary | null;
  /** The winner as A against the starting values as B, on unseen games. Null where they are the same, or there are none. */
  readonly gain: Comparison | null;
  readonly isGain: boolean;
  /** What went wrong in the earliest game in which a candidate failed. */
  readonly firstFailure: string | null;
}

/** Between equal sides, one wins five games in a row more than 5 times in 100. */
const FEWEST_CHECKS = 6;
const CAUTION =
  "The winner or the starting values failed in some games. That can decide the result, so fix the cause and tune again.";
const CHECKED = ["the winner", "the start"];

const readParameters = ({ settings: { parameters } }: StoredRun): Parameter[] =>
  Array.isArray(parameters) ? parameters.map(parseParameter) : [];

/** The slot of candidate 1. Starting values outside the parameters' ranges come before it, and take no part in the search. */
export function findFirstRacer(run: StoredRun): number {
  const [first] = run.candidates;
  return first?.isStart && !readParameters(run).every((each) => includesValue(each, first.values[each.name])) ? 1 : 0;
}

/** A candidate's results in the search, up to the first game that it has not played. */
export function listResults({ games, settings }: StoredRun, slot: number): TrialScore[] {
  const firstGap = games.findIndex(({ trials }, index) => !trials[slot] || index >= Number(settings.searchGames));
  const played = firstGap < 0 ? games : games.slice(0, firstGap);
  return played.map(({ trials }) => countResult(trials[slot] as TrialScore));
}

export function summariseTuning(run: StoredRun): TuningSummary & Findings {
  const by: Measure = run.settings.by === "wins" ? "wins" : "score";
  const searchGames = Number(run.settings.searchGames);
  const racers = run.candidates.map((candidate, slot) => ({ ...candidate, results: listResults(run, slot) }));
  const leader = findLeader(racers, by, searchGames);
  const computeResult = (racer: Racer | undefined): number | null => {
    if (!racer || !leader || hasOnlyFailed(racer)) return null;
    const lead = mean(listLeads(racer, leader, by));
    return by === "wins" ? (1 + lead) / 2 : meanBy(leader.results, ({ score }) => score) + lead;
  };
  const firstRacer = findFirstRacer(run);
  let leaderSoFar: Racer | undefined;
  const everyCandidate = racers.map((racer, slot): CandidateSummary => {
    const { results, ...candidate } = racer;
    leaderSoFar = findLeader(leaderSoFar ? [leaderSoFar, racer] : [racer], by, searchGames);
    return {
      ...candidate,
      number: slot + 1 - firstRacer,
      games: results.length,
      failures: results.filter(({ fault }) => fault).length,
      result: computeResult(racer),
      bestSoFar: computeResult(leaderSoFar),
    };
  });

  const winnerSlot = leader ? racers.indexOf(leader) : -1;
  const start = run.candidates.find(({ isStart }) => isStart);
  const unseen = run.games
    .slice(searchGames)
    .map((game) => ({ ...game, trials: game.trials.map((trial) => trial && countResult(trial)) }));
  const pairs = listPairs(unseen, winnerSlot, start ? 0 : winnerSlot);
  const gain = pairs.length > 0 && start && winnerSlot > 0 ? comparePairs(pairs) : null;
  const summary: TuningSummary = {
    by,
    parameters: readParameters(run),
    searchGames,
    gamesPlayed: sumBy(everyCandidate, ({ games }) => games),
    candidates: everyCandidate.filter(({ games }) => games > 0),
    winner: everyCandidate[winnerSlot] ?? null,
    gain,
    isGain: gain !== null && showsGain(gain, by),
    firstFailure: run.games.flatMap(({ trials }) => trials).find((trial) => trial?.fault)?.detail ?? null,
  };
  const hasFailures =
    !!leader && run.games.some(({ trials }) => trials[winnerSlot]?.fault || (start && trials[0]?.fault));
  const scores = pairs.map(({ a }) => a.score);
  const [headline, ...verdict] = describeTuning(summary, start, scores, run.isFinished, hasFailures);
  // The bot cannot play a planner at a commit, so that one is measured instead.
  const verb = leader?.planner.startsWith("git:") ? "bench --planner" : "use";
  const command = leader ? `${formatCommand(verb)} ${quoteForShell(leader.planner)}` : null;
  const values = formatValues(leader?.values ?? {});
  return {
    ...summary,
    headline: hasFailures ? `${headline}, with failures` : headline,
    verdict: hasFailures ? [...verdict, CAUTION] : verdict,
    tables: [
      tabulateCandidates(summary),
      gain ? tabulateFamilies(gain, CHECKED, "The check, on unseen games") : [],
    ].flat(),
    namedGame: pairs[0]?.name,
    command,
    advice: gain && !summary.isGain ? `To try the search's winner, ${values}, anyway:` : `To play with ${values}:`,
    details: { ...summary, command, best: leader?.values ?? null, start: start?.values ?? null },
  };
}

/** Failing clearly less often is a gain, unless the measure speaks against it. Failing clearly more often never is. */
function showsGain(gain: Comparison, by: Measure): boolean {
  const findings = [findWinner(gain, by), gain.steadier];
  return findings.includes("a") && !findings.includes("b") && (by === "wins" || gain.difference > 0);
}

function tabulateCandidates({ by, candidates, winner, gamesPlayed }: TuningSummary): Table {
  const ranked = candidates.toSorted(
    (a, b) => Number(b === winner) - Number(a === winner) || b.games - a.games || (b.result ?? 0) - (a.result ?? 0),
  );
  const rows = ranked.map(({ number, values, games, result, isStart, failures }) => ({
    ">candidate": number,
    values: formatValues(values),
    ">games": games,
    ">adjusted score": by === "score" ? result?.toFixed(2) : null,
    ">won against the winner": by === "wins" ? formatShare(result ?? Number.NaN) : null,
    remarks: [number === winner?.number && "winner", isStart && "start", failures > 0 && `failed in ${failures}`]
      .filter(Boolean)
      .join(", "),
  }));
  const tried = `The search tried ${formatCount(rows.length, "candidate")} in ${formatCount(gamesPlayed, "game")}.`;
  const adjusted = "The adjusted score is the mean score, corrected for how hard a candidate's games were.";
  return makeTable("Candidates", rows, `${tried} ${by === "wins" ? "A tie counts as half a win." : adjusted}`);
}

/** The headline, and then the verdict. `scores` are the winner's in the check. */
function describeTuning(
  { by, winner, gain, isGain }: TuningSummary,
  start: Candidate | undefined,
  scores: readonly number[],
  isFinished: boolean,
  hasFailures: boolean,
): [string, ...string[]] {
  if (!winner && isFinished) return ["every candidate failed", "Every candidate failed, so there is no winner."];
  if (!winner) return ["no result yet", "No candidate has played all the search games yet."];
  const values = formatValues(winner.values);
  if (scores.length === 0)
    return [`best ${values}`, `The best values so far are ${values}. They have not been checked yet.`];

  const unseen = formatCount(scores.length, "unseen game");
  const scored = `On ${unseen}, the winner's mean score is ${mean(scores).toFixed(2)}.`;
  const noStart = "No gain was measured, because no starting values were given.";
  if (!start) return [`best ${values}`, `The best values are ${values}.`, scored, noStart];
  const against = `the starting values, ${formatValues(start.values)}`;
  if (!gain) return ["no gain: the starting values were best", `No gain: no candidate beat ${against}.`, scored];

  const findings = describeVerdict(gain, null, CHECKED).map(upperFirst);
  if (isGain) {
    const size = by === "wins" ? `wins ${describeWinRate(gain)}` : `gains ${describeDifference(gain)}`;
    const conclusion = `A gain${hasFailures ? ", but with failures" : ""}: on ${unseen}, ${values} did better than ${against}.`;
    return [`${values} ${size}`, conclusion, ...findings];
  }
  const finding = findWinner(gain, by) === "b" ? "is worse than" : "is not clearly better than";
  const conclusion = `No gain: the search's winner, ${values}, ${finding} ${against}.`;
  if (gain.games < FEWEST_CHECKS) findings.push(`No check of fewer than ${FEWEST_CHECKS} games can show a gain.`);
  return [`no gain from ${values}`, conclusion, ...findings, `Keep ${against}.`];
}
