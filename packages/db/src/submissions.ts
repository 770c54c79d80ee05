import type { DbClient } from "./database";
import type { GameKey } from "./games";
import type { Submission } from "./generated/client";
import { CLOCK_SLACK_MS, isTimePlausible, matchReceipts, type Received } from "./match-receipts";

type StoredSubmission = Omit<Submission, "plan">;

type Filled<Field extends keyof Submission> = { readonly [Name in Field]: NonNullable<Submission[Name]> };

/** For a call that failed, `answerTime` is set only if the server certainly did not take the plan. */
export type SentPlan = { readonly plan: readonly string[] } & Filled<"id" | "planner" | "version" | "seed" | "score"> &
  Filled<"foundTime" | "sentTime" | "isRevealed" | "answer"> &
  Partial<Filled<"answerTime" | "error" | "serverScore" | "isDisputed">>;

/**
 * A submission as the server lists it once the game is over. `time` is from the game's start or, where that is unknown
 * and the margin is null, from our first submission.
 */
export type Receipt = Received & Filled<"stampedAt" | "isBest"> & Pick<Submission, "margin">;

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
    const id = match?.id ?? `${key.contestId}-${key.gameId}-${receipt.stampedAt}`;
    const create = { id, ...key, ...data, sentTime: time, isRevealed: false };
    const changes = match && { ...checkScore(match, score), ...correctTimes(match, { time, score }, receipts[i - 1]) };
    await db.submission.upsert({ where: { id }, create, update: { ...data, ...changes }, select: { id: true } });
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
