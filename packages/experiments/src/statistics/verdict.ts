/** What a comparison comes to, in the words that the command and the dashboard both use. */
import { formatCount } from "@slalom/runtime";
import { type Failures, findWinner, LEAD_LIMIT, type MatchSummary } from "./comparison";
import { formatShare } from "./findings";
import { findFavoured, type Interval } from "./intervals";
import type { SequentialResult } from "./sequential-test";

export function describeDifference({ difference, interval }: { difference: number; interval: Interval }): string {
  const [value, low, high] = [difference, ...interval].map((each) => `${each > 0 ? "+" : ""}${each.toFixed(2)}`);
  return Number.isFinite(interval[0]) ? `${value} (${low} to ${high})` : `${value}`;
}

export function describeShare(share: number, interval: Interval, digits = 1): string {
  return `${formatShare(share, digits)} (${interval.map((end) => formatShare(end, digits)).join(" to ")})`;
}

export function describeWinRate({ winRate, winRateInterval }: MatchSummary): string {
  return winRate === null ? "all tied" : describeShare(winRate, winRateInterval, 0);
}

/** `who` is the subject of the sentence. */
export function describeFailures(who: string, { count, interval: [low, high] }: Failures, games: number): string {
  const rate = `${count > 0 ? `from ${formatShare(low)} to` : "at most"} ${formatShare(high)}`;
  return `${who} failed in ${count || "none"} of ${formatCount(games, "game")}, so its failure rate is ${rate}.`;
}

/** What a lead in a typical game leaves open about the mean score. */
function qualifyScoreLead(match: MatchSummary, winner: "a" | "b", limit = LEAD_LIMIT): string {
  const meaning = `That leaves out games with a failure, and counts no lead as more than ${limit} points.`;
  if (findFavoured(match.safeInterval) === winner) return `${meaning} Its mean score over all games is higher too.`;
  const gain = winner === "a" ? match.difference : -match.difference;
  if (gain <= 0) return `${meaning} Over all these games, its failures and large losses outweighed its gains.`;
  const period = Math.ceil(Math.max(match.meanA, match.meanB) / gain);
  return `${meaning} A higher mean score is not proven: a score of 0 once in ${formatCount(period, "game")} would cancel the gain, and these games cannot rule that out.`;
}

/**
 * Sentences on wins, on scores and on failures. A run with a sequential test has only that test's verdict, since any other
 * would ignore how it stopped.
 */
export function describeVerdict(
  match: MatchSummary,
  sequential: SequentialResult | null,
  [a = "A", b = "B"]: readonly string[],
): string[] {
  const margin = sequential?.margin ?? 0;
  const limit = Math.max(LEAD_LIMIT, 2 * margin);
  const words = {
    score: {
      a: [`${a} scores more than ${b} in a typical game.`, qualifyScoreLead(match, "a", limit)],
      b: [`${b} scores more than ${a} in a typical game.`, qualifyScoreLead(match, "b", limit)],
      neither: [`In a typical game, neither ${a} nor ${b} scores ${margin} more than the other.`],
      undecided: [`These games do not show whether ${a} or ${b} scores more.`],
    },
    wins: {
      a: [`${a} wins more games than ${b}.`],
      b: [`${b} wins more games than ${a}.`],
      neither: [`Neither ${a} nor ${b} wins ${Math.round(100 * margin)} more games in 100 than it loses.`],
      undecided: [`These games do not show whether ${a} or ${b} wins more often.`],
    },
    failures: {
      a: [`${b} fails more often than ${a}.`],
      b: [`${a} fails more often than ${b}.`],
      neither: [],
      undecided: [],
    },
  };
  const { games, failuresA, failuresB } = match;
  const rates =
    failuresA.count + failuresB.count === 0
      ? [describeFailures("Each side", failuresA, games)]
      : [describeFailures(a, failuresA, games), describeFailures(b, failuresB, games)];
  if (!sequential) {
    const scores = words.score[findWinner(match, "score")];
    return [...words.wins[findWinner(match, "wins")], ...scores, ...words.failures[match.steadier], ...rates];
  }
  const [finding, ...limits] = words[sequential.isByFailures ? "failures" : sequential.by][sequential.verdict];
  const caution =
    "The test stopped early, so the intervals overstate the difference. To measure a gain, play a fixed number of other games.";
  return [`Sequential test: ${finding}`, ...limits, ...rates, ...(sequential.hasStoppedEarly ? [caution] : [])];
}
