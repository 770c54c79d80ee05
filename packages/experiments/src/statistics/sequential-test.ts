/**
 * A sequential test by betting. To refute "the mean lead is at most m", a gambler stakes a fixed share of their wealth on
 * each game's lead exceeding m. If the claim is true, Ville's inequality says that the wealth ever grows k-fold with a
 * chance of at most 1/k. That holds for any distribution of leads within the limit, and however often one looks.
 */
import type { StoredRun } from "@slalom/db";
import { mean } from "es-toolkit";
import {
  computeFailureLead,
  computeTypicalLead,
  decideOutcome,
  LEAD_LIMIT,
  type Measure,
  type PlayedGame,
} from "./comparison";

export interface SequentialTest {
  /** The test is on the mean of A's lead in a typical game, or of 1 for a win and -1 for a loss. */
  readonly by: Measure;
  /** The least mean that it must find. */
  readonly margin: number;
}

interface Decision {
  readonly verdict: "a" | "b" | "neither" | "undecided";
  /** Whether the winner was named because the other side fails more often. */
  readonly isByFailures: boolean;
}

export interface SequentialResult extends SequentialTest, Decision {
  /** A test that stops early stops at a moment that favours its verdict, so the intervals overstate the difference. */
  readonly hasStoppedEarly: boolean;
}

/** The wealth is split evenly among these stakes, since the best one depends on the leads. */
const STAKES = [0.1, 0.25, 0.5, 0.75, 0.95];
/** Between equal sides, the chances that one is named by the measure, or by failures. For both sides they add up to 5%. */
const FALSE_WINNER = 0.02;
const FALSE_FAILURES = 0.005;
const MISSED_GAIN = 0.05;

/** Takes one lead at a time, and tells whether a mean of at most `level` has been refuted. */
function openBet(level: number, limit: number, chance: number): (lead: number) => boolean {
  const wealth = STAKES.map(() => 1);
  let isRefuted = false;
  return (lead) => {
    const gain = (lead - level) / (limit + level);
    for (let i = 0; i < wealth.length; i++) wealth[i] = (wealth[i] ?? 0) * (1 + (STAKES[i] ?? 0) * gain);
    isRefuted ||= mean(wealth) >= 1 / chance;
    return isRefuted;
  };
}

/** The test reads the games in their order, however they happen to finish. Each call goes on as far as they are played. */
export function startSequentialTest(games: readonly PlayedGame[], { by, margin }: SequentialTest): () => Decision {
  const limit = by === "wins" ? 1 : Math.max(LEAD_LIMIT, 2 * margin);
  const sides = (["a", "b"] as const).map((name) => ({
    name,
    sign: name === "a" ? 1 : -1,
    isAhead: openBet(0, limit, FALSE_WINNER),
    isSteadier: openBet(0, 1, FALSE_FAILURES),
    isWithinMargin: openBet(-margin, limit, MISSED_GAIN),
  }));
  let decision: Decision = { verdict: "undecided", isByFailures: false };
  let next = 0;
  return () => {
    for (; decision.verdict === "undecided"; next++) {
      const [a, b] = games[next]?.trials ?? [];
      if (!a || !b) break;
      const lead = by === "wins" ? decideOutcome({ a, b }) : computeTypicalLead({ a, b }, limit);
      const steadier = sides.find(({ sign, isSteadier }) => isSteadier(sign * computeFailureLead({ a, b })));
      if (steadier) decision = { verdict: steadier.name, isByFailures: true };
      if (steadier || lead === undefined) continue;
      const ahead = sides.find(({ sign, isAhead }) => isAhead(sign * lead));
      const close = sides.filter(({ sign, isWithinMargin }) => isWithinMargin(-sign * lead));
      if (ahead || close.length === sides.length) decision = { verdict: ahead?.name ?? "neither", isByFailures: false };
    }
    return decision;
  };
}

/** Null for a run with no sequential test. */
export function findSequentialResult(run: Pick<StoredRun, "games" | "settings">): SequentialResult | null {
  const { margin, by } = run.settings;
  if (typeof margin !== "number") return null;
  const test = { margin, by: by === "wins" ? "wins" : "score" } as const;
  const decision = startSequentialTest(run.games, test)();
  const hasStoppedEarly = decision.verdict !== "undecided" && run.games.some(({ trials }) => !trials.every(Boolean));
  return { ...test, ...decision, hasStoppedEarly };
}
