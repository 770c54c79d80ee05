/** How close a planner comes to the records, which are the best known plans. */
import type { TrialSummary } from "@slalom/db";
import { formatCount } from "@slalom/runtime";
import { computeSpread, decideOutcome, formatShare, makeTable, type Table, type TrialScore } from "./statistics";

/** How many of a plan's last points are compared with the record's. At depth 0 only the score counts. */
export const RECORD_DEPTHS = [0, 1, 10, 30] as const;

export interface RecordSummary {
  /** The games that have a record. */
  readonly games: number;
  /** The games in which the plan equals or beats the record through that many last points, and the median time to do so. */
  readonly milestones: readonly { lastPoints: number; games: number; share: number; medianMs: number | null }[];
  /** The games in which the plan is better than the record, in the contest's order. */
  readonly beaten: readonly string[];
  readonly table: Table;
}

export function summariseAgainstRecords(
  rows: readonly { name: string; trial: TrialSummary; record: TrialScore }[],
): RecordSummary {
  const milestones = RECORD_DEPTHS.map((depth) => {
    const cut = (steps: readonly number[]): number[] => (depth === 0 ? [] : steps.slice(-depth));
    const reaches = (score: number, steps: readonly number[], record: TrialScore): boolean =>
      decideOutcome({ a: { score, pointSteps: cut(steps) }, b: { ...record, pointSteps: cut(record.pointSteps) } }) >=
      0;
    const reached = rows.filter(({ trial, record }) => reaches(trial.score, trial.pointSteps, record));
    const firstPlans = reached.map(({ trial, record }) =>
      trial.measurement?.improvements?.find(({ score, lastSteps }) => reaches(score, lastSteps, record)),
    );
    const medianMs = computeSpread(firstPlans.map((plan) => plan?.ms)).median;
    return { lastPoints: depth, games: reached.length, share: reached.length / rows.length, medianMs };
  });
  const beaten = rows.filter(({ trial: a, record: b }) => decideOutcome({ a, b }) > 0).map(({ name }) => name);
  const cells = milestones.map(({ lastPoints, games, share, medianMs }) => ({
    "equals or beats the record": lastPoints ? `through the last ${formatCount(lastPoints, "point")}` : "in score",
    ">games": `${games}/${rows.length}`,
    ">share": formatShare(share),
    ">median time, ms": medianMs,
  }));
  const table = makeTable(`Against the records, of which it beat ${beaten.length || "none"}`, cells);
  return { games: rows.length, milestones, beaten, table };
}
