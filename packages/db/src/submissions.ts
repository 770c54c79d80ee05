import type { DbClient } from "./database";
import type { GameKey } from "./games";
import type { Answer, Submission } from "./generated/client";
import { CLOCK_SLACK_MS, isTimePlausible, matchReceipts, type Received } from "./match-receipts";

type StoredSubmission = Omit<Submission, "plan">;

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
  /** For a call that failed, this is set only if the server certainly did not take the plan. */
  readonly answerTime?: number;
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

/** Stores a submission as it is sent, and again with its answer. */
export async function saveSubmission(db: DbClient, key: GameKey, sent: SentPlan): Promise<void> {
  const data = { ...key, ...sent, plan: JSON.stringify(sent.plan) };
  await db.submission.upsert({ where: { id: sent.id }, create: data, update: data, select: { id: true } });
}

export async function saveSubmittedPlan(db: DbClient, id: string, plan: readonly string[]): Promise<void> {
  await db.submission.updateMany({ where: { id }, data: { plan: JSON.stringify(plan) } });
}

/**
 * Gives each receipt to its submission. A call that seemed to fail may turn out to have counted. A receipt with no
 * submission, as after a crash, gets a new one.
 */
export async function saveReceipts(db: DbClient, key: GameKey, given: readonly Receipt[]): Promise<void> {
  const receipts = given.toSorted((a, b) => a.time - b.time);
  const matches = matchReceipts(await listInOrderSent(db, key), receipts);
  for (const [i, { time, score, ...receipt }] of receipts.entries()) {
    const match = matches[i];
    const data = { ...receipt, answer: "accepted" as const, serverScore: score };
    if (match) {
      await db.submission.update({
        where: { id: match.id },
        data: { ...data, ...checkScore(match, score), ...correctTimes(match, { time, score }, receipts[i - 1]) },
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

/** The submissions that may have a receipt. They are stored as they are sent, so the order of the rows is the true one. */
async function listInOrderSent(db: DbClient, key: GameKey): Promise<StoredSubmission[]> {
  const rows = await db.$queryRaw<{ id: string }[]>`
    SELECT id FROM Submission WHERE contestId = ${key.contestId} AND gameId = ${key.gameId} ORDER BY rowid`;
  const open = await db.submission.findMany({ where: { ...key, answer: { not: "refused" } }, omit: { plan: true } });
  return rows.flatMap(({ id }) => open.filter((submission) => submission.id === id));
}

/** A plan is sent after the receipt before its own. Where our time says otherwise, the server's time replaces it. */
function correctTimes(sent: StoredSubmission, received: Received, previous?: Received): Partial<Submission> {
  const isInOrder = !previous || sent.sentTime > previous.time + CLOCK_SLACK_MS;
  if (isInOrder && isTimePlausible(sent, received)) return {};
  const error = received.time - sent.sentTime;
  return { sentTime: received.time, foundTime: sent.foundTime === null ? null : sent.foundTime + error };
}

/** An early plan is scored again with the optional targets, so only a later one can be held against its final score. */
function checkScore(submission: StoredSubmission, finalScore: number): Partial<Submission> {
  if (submission.isDisputed) return { serverScore: submission.serverScore };
  return { isDisputed: submission.isRevealed && submission.score !== finalScore };
}
