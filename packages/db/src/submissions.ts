import type { Reader } from "./database";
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
export interface Stamp {
  readonly stampedAt: number;
  /** From the game's start. */
  readonly time: number;
  readonly margin: number;
  readonly score: number;
  readonly isBest: boolean;
}

/** Our idea of a game's start comes from replies, so a time sent can be this much later than its stamp. */
const CLOCK_SLACK_MS = 15;
/** No call that we record takes longer than this to be stamped. */
const SLOWEST_CALL_MS = 5000;

/** Stores a submission as it is sent, and again with its answer. */
export async function saveSubmission(db: Reader, key: GameKey, sent: SentPlan): Promise<void> {
  const data = { ...key, ...sent, plan: JSON.stringify(sent.plan) };
  await db.submission.upsert({ where: { id: sent.id }, create: data, update: data, select: { id: true } });
}

export async function saveSubmittedPlan(db: Reader, id: string, plan: readonly string[]): Promise<void> {
  await db.submission.updateMany({ where: { id }, data: { plan: JSON.stringify(plan) } });
}

/**
 * Gives each stamp to the last submission sent before it. A call that seemed to fail may turn out to have counted.
 * A stamp with no submission, as after a crash, gets a new one.
 */
export async function saveStamps(db: Reader, key: GameKey, stamps: readonly Stamp[]): Promise<void> {
  const open = await db.submission.findMany({
    where: { ...key, answer: { not: "refused" } },
    orderBy: { sentTime: "desc" },
    omit: { plan: true },
  });
  for (const { time, score, ...stamp } of stamps.toSorted((a, b) => a.time - b.time)) {
    const index = open.findIndex(
      ({ sentTime }) => sentTime <= time + CLOCK_SLACK_MS && time - sentTime < SLOWEST_CALL_MS,
    );
    const [match] = index < 0 ? [] : open.splice(index, 1);
    const data = { ...stamp, answer: "accepted" as const, serverScore: score };
    if (match) {
      await db.submission.update({
        where: { id: match.id },
        data: { ...data, ...dispute(match, score) },
        select: { id: true },
      });
    } else {
      const id = `${key.contestId}-${key.gameId}-${stamp.stampedAt}`;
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
function dispute(submission: Omit<Submission, "plan">, finalScore: number): Partial<Submission> {
  if (submission.isDisputed) return { serverScore: submission.serverScore };
  return { isDisputed: submission.isRevealed && submission.score !== finalScore };
}
