import type { DbClient } from "./database";
import type { GameKey } from "./games";
import type { Answer, Submission } from "./generated/client";

export interface SentPlan {
  readonly id: string;
  readonly plan: readonly string[];
  readonly planner: string;
  readonly version: string;
  readonly seed: number;
  readonly foundTime: number;
  readonly sentTime: number;
  readonly isRevealed: boolean;
  readonly score: number;
  readonly answer: Answer;
  readonly error?: string;
  readonly serverScore?: number;
  readonly isDisputed?: boolean;
}

/** A submission as the server lists it once the game is over. */
export interface Receipt {
  readonly stampedAt: number;
  /** From the game's start or, where that is unknown and the margin is null, from our first submission. */
  readonly time: number;
  readonly margin: number | null;
  readonly score: number;
  readonly isBest: boolean;
}

/** The bot estimates a game's start from replies, so a plan can seem to have been sent this long after its receipt. */
const CLOCK_SLACK_MS = 15;
/** No call that we record takes longer than this to reach the server. */
const SLOWEST_CALL_MS = 5000;

/** Stores a submission as it is sent, and again with its answer. */
export async function saveSubmission(db: DbClient, key: GameKey, sent: SentPlan): Promise<void> {
  const data = { ...key, ...sent, plan: JSON.stringify(sent.plan) };
  await db.submission.upsert({ where: { id: sent.id }, create: data, update: data, select: { id: true } });
}

export async function saveSubmittedPlan(db: DbClient, id: string, plan: readonly string[]): Promise<void> {
  await db.submission.updateMany({ where: { id }, data: { plan: JSON.stringify(plan) } });
}

/**
 * Gives each receipt to the last submission sent before it. A call that seemed to fail may turn out to have counted.
 * A receipt with no submission, as after a crash, gets a new one.
 */
export async function saveReceipts(db: DbClient, key: GameKey, receipts: readonly Receipt[]): Promise<void> {
  const open = await db.submission.findMany({
    where: { ...key, answer: { not: "refused" } },
    orderBy: { sentTime: "desc" },
    omit: { plan: true },
  });
  for (const { time, score, ...receipt } of receipts.toSorted((a, b) => a.time - b.time)) {
    const index = open.findIndex(
      ({ sentTime }) => sentTime <= time + CLOCK_SLACK_MS && time - sentTime < SLOWEST_CALL_MS,
    );
    const [match] = index < 0 ? [] : open.splice(index, 1);
    const data = { ...receipt, answer: "accepted" as const, serverScore: score };
    if (match) {
      await db.submission.update({
        where: { id: match.id },
        data: { ...data, ...checkScore(match, score) },
        select: { id: true },
      });
    } else {
      const id = `${key.contestId}-${key.gameId}-${receipt.stampedAt}`;
      await db.submission.create({
        data: { id, ...key, ...data, sentTime: time, isRevealed: false },
        select: { id: true },
      });
    }
  }
  await db.submission.updateMany({
    where: { ...key, answer: "pending" },
    data: { answer: "failed", error: "the bot stopped before the server had it" },
  });
}

/** An early plan is scored again with the optional targets, so only a later one can be held against its final score. */
function checkScore(submission: Omit<Submission, "plan">, finalScore: number): Partial<Submission> {
  if (submission.isDisputed) return { serverScore: submission.serverScore };
  return { isDisputed: submission.isRevealed && submission.score !== finalScore };
}
