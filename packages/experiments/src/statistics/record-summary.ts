/** How close a planner comes to the records, which are the best known plans. */
import type { TrialSummary } from "@slalom/db";
import { computeSpread } from "./bench-summary";
import { decideOutcome, type TrialScore } from "./comparison";

/** How many of a plan's last points are compared with the record's. At depth 0 only the score counts. */
export const RECORD_DEPTHS = [0, 1, 10, 30] as const;

export interface RecordMilestone {
  readonly lastPoints: number;
  /** The games in which the plan equals or beats the record through that many last points, and their share. */
  readonly games: number;
  readonly share: number;
  /** The median time to the first such plan, over those games. Null where there is none, or no time was stored. */
  readonly medianMs: number | null;
}

export interface RecordSummary {
  /** The games that have a record. */
  readonly games: number;
  readonly milestones: readonly RecordMilestone[];
  /** The games in which the plan is better than the record, in the contest's order. */
  readonly beaten: readonly string[];
}

export function summariseAgainstRecords(
  rows: readonly { name: string; trial: TrialSummary; record: TrialScore }[],
): RecordSummary {
  const milestones = RECORD_DEPTHS.map((depth): RecordMilestone => {
    const cut = ({ score, pointSteps }: TrialScore): TrialScore => ({
      score,
      pointSteps: depth === 0 ? [] : pointSteps.slice(-depth),
    });
    const reaches = (a: TrialScore, b: TrialScore): boolean => decideOutcome({ a: cut(a), b: cut(b) }) >= 0;
    const reached = rows.filter(({ trial, record }) => reaches(trial, record));
    const times = reached.map(({ trial, record }) => {
      const improvements = trial.measurement?.improvements ?? [];
      return improvements.find(({ score, lastSteps }) => reaches({ score, pointSteps: lastSteps }, record))?.ms ?? null;
    });
    const medianMs = computeSpread(times).median;
    return { lastPoints: depth, games: reached.length, share: reached.length / rows.length, medianMs };
  });
  const beaten = rows.filter(({ trial, record }) => decideOutcome({ a: trial, b: record }) > 0);
  return { games: rows.length, milestones, beaten: beaten.map(({ name }) => name) };
}
