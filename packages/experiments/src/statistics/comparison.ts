/** Whether one side is better than another, from their results on the same games. */
import type { Trial } from "@slalom/db";
import { comparePointSteps } from "@slalom/sim";
import { mean, meanBy } from "es-toolkit";
import { computeBoundedInterval, computeStudentInterval, findFavoured, type Interval } from "./intervals";

/** What a comparison needs of a trial. */
export type TrialScore = Pick<Trial, "score" | "pointSteps"> & Partial<Pick<Trial, "fault">>;

/** A game of a run, as far as the statistics need it. */
export interface PlayedGame {
  readonly name: string;
  readonly family: string;
  /** One for each side, or null where that side has not played the game yet. */
  readonly trials: readonly (TrialScore | null)[];
}

interface Match {
  readonly a: TrialScore;
  readonly b: TrialScore;
}

export type Pair = Match & Omit<PlayedGame, "trials">;

export interface Failures {
  readonly count: number;
  /** Of the share of games in which the side fails. It is above 0 even where no failure was seen. */
  readonly interval: Interval;
}

export interface MatchSummary {
  readonly games: number;
  readonly meanA: number;
  readonly meanB: number;
  /** The mean of A - B with Student's interval, and an interval that allows for rare losses of a whole score. */
  readonly difference: number;
  readonly interval: Interval;
  readonly safeInterval: Interval;
  /** A's mean lead in a typical game: one in which neither side fails, with no lead counted beyond `LEAD_LIMIT`. */
  readonly typical: { readonly games: number; readonly difference: number; readonly interval: Interval };
  /** For A, in the contest's order. */
  readonly wins: number;
  readonly ties: number;
  readonly losses: number;
  /** A's share of the games that were not tied. Null, with an interval from 0 to 1, where all were. */
  readonly winRate: number | null;
  readonly winRateInterval: Interval;
  readonly failuresA: Failures;
  readonly failuresB: Failures;
  /** The side that clearly fails less often. */
  readonly steadier: "a" | "b" | "undecided";
}

export interface Comparison extends MatchSummary {
  readonly families: Readonly<Record<string, MatchSummary>>;
}

export const MEASURES = ["score", "wins"] as const;
export type Measure = (typeof MEASURES)[number];

/**
 * In points. With no limit, ruling out a loss that is rare enough to be unseen, and large enough to cancel a gain of one
 * point, takes about 500 games. With it, the same proof takes about 15. Strong planners seldom differ by more.
 */
export const LEAD_LIMIT = 3;

/** 1 where A wins in the contest's order, -1 where B does, and 0 for a tie. */
export function decideOutcome({ a, b }: Match): number {
  return Math.sign(a.score - b.score || comparePointSteps(b.pointSteps, a.pointSteps));
}

/** A trial's place among those of its game. */
export function findRank(b: TrialScore, trials: PlayedGame["trials"]): number {
  return 1 + trials.filter((a) => a && decideOutcome({ a, b }) > 0).length;
}

export function nameOutcome(match: Match): "won" | "tied" | "lost" {
  const outcome = decideOutcome(match);
  return outcome > 0 ? "won" : outcome < 0 ? "lost" : "tied";
}

/** A's lead in points, up to the limit. Undefined where a side failed. */
export function computeTypicalLead({ a, b }: Match, limit = LEAD_LIMIT): number | undefined {
  return a.fault || b.fault ? undefined : Math.max(-limit, Math.min(limit, a.score - b.score));
}

/** 1 where only B failed, and -1 where only A did. */
export const computeFailureLead = ({ a, b }: Match): number => Number(Boolean(b.fault)) - Number(Boolean(a.fault));

export function countFailures(trials: readonly TrialScore[]): Failures {
  const failed = trials.map(({ fault }) => (fault ? 1 : 0));
  return { count: failed.filter(Boolean).length, interval: computeBoundedInterval(failed) };
}

/** Of the share of the positive leads among those that are not 0. */
function computeShareInterval(leads: readonly number[]): Interval {
  return computeBoundedInterval(leads.filter(Boolean).map((lead) => (lead > 0 ? 1 : 0)));
}

export function summariseMatch(pairs: readonly Match[]): MatchSummary {
  const differences = pairs.map(({ a, b }) => a.score - b.score);
  const topScore = pairs.reduce((top, { a, b }) => Math.max(top, a.score, b.score), 1);
  const leads = pairs.flatMap((pair) => computeTypicalLead(pair) ?? []);
  const outcomes = pairs.map(decideOutcome);
  const wins = outcomes.filter((outcome) => outcome > 0).length;
  const losses = outcomes.filter((outcome) => outcome < 0).length;
  return {
    games: pairs.length,
    meanA: meanBy(pairs, ({ a }) => a.score),
    meanB: meanBy(pairs, ({ b }) => b.score),
    difference: mean(differences) || 0,
    interval: computeStudentInterval(differences),
    safeInterval: computeBoundedInterval(differences, -topScore, topScore),
    typical: {
      games: leads.length,
      difference: mean(leads) || 0,
      interval: computeBoundedInterval(leads, -LEAD_LIMIT, LEAD_LIMIT),
    },
    wins,
    ties: pairs.length - wins - losses,
    losses,
    winRate: wins + losses > 0 ? wins / (wins + losses) : null,
    winRateInterval: computeShareInterval(outcomes),
    failuresA: countFailures(pairs.map(({ a }) => a)),
    failuresB: countFailures(pairs.map(({ b }) => b)),
    steadier: findFavoured(computeShareInterval(pairs.map(computeFailureLead)), 0.5),
  };
}

/** Which side is ahead by the whole of a measure's interval. */
export function findWinner(match: MatchSummary, by: Measure): "a" | "b" | "undecided" {
  return by === "wins" ? findFavoured(match.winRateInterval, 0.5) : findFavoured(match.typical.interval);
}

/** A summary for each family of games, by the family's name. */
export function summariseFamilies<Row extends { family: string }, Summary>(
  rows: readonly Row[],
  summarise: (rows: Row[]) => Summary,
): Record<string, Summary> {
  const names = [...new Set(rows.map(({ family }) => family))];
  return Object.fromEntries(names.map((name) => [name, summarise(rows.filter(({ family }) => family === name))]));
}

export function comparePairs(pairs: readonly Pair[]): Comparison {
  return { ...summariseMatch(pairs), families: summariseFamilies(pairs, summariseMatch) };
}

/** The games that two sides have both played. */
export function listPairs(games: readonly PlayedGame[], sideA = 0, sideB = 1): Pair[] {
  return games.flatMap(({ name, family, trials: { [sideA]: a, [sideB]: b } }) =>
    a && b ? [{ name, family, a, b }] : [],
  );
}
