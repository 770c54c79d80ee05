/**
 * Finds which of our submissions each of the server's receipts is for. A receipt has only a time and a score.
 *
 * The bot sends one plan at a time, so both lists have the same order, and the match is a sequence alignment. Times only
 * choose between alignments. They cannot decide alone, because a bot that has just joined may misjudge a game's start
 * by seconds.
 *
 * A second bot on the same token adds receipts of its own, and the rate limiter then holds a plan for up to a second. The
 * server stamps a plan just before it answers, so the answer's time is what tells the two bots' receipts apart.
 */
import type { Submission } from "./generated/client";

type Sent = Pick<Submission, "answer" | "answerTime" | "sentTime" | "isRevealed" | "score" | "serverScore">;

export interface Received {
  readonly time: number;
  readonly score: number;
}

/** The bot estimates a game's start from replies, so a plan can seem to have been sent this long after its receipt. */
export const CLOCK_SLACK_MS = 15;
/** No call that we record takes longer than this to reach the server. */
const SLOWEST_CALL_MS = 5000;
/** The server scores a plan between its stamp and its answer, which takes at most this long. */
const SCORING_MS = 120;
/** The weights of the evidence for a pair. A plan that the server accepted has a receipt, whereas any other only may. */
const WEIGHTS = { accepted: 6, unanswered: 1.2, wrongScore: -3, wrongTime: -1, justBeforeAnswer: 3 };

export function isTimePlausible({ sentTime }: Sent, { time }: Received): boolean {
  return sentTime <= time + CLOCK_SLACK_MS && time - sentTime < SLOWEST_CALL_MS;
}

/** How well a receipt fits a submission. A pair whose weight is not positive is never chosen. */
function weighPair(sent: Sent, received: Received): number {
  const isAccepted = sent.answer === "accepted";
  // An early plan is scored again with the optional targets, so its first score says nothing.
  const isScoreWrong = sent.isRevealed && (sent.serverScore ?? sent.score) !== received.score;
  const isTimeWrong = !isTimePlausible(sent, received);
  const wasTurnedAway = sent.answer === "failed" && sent.answerTime !== null;
  if (isAccepted ? isTimeWrong && isScoreWrong : isTimeWrong || isScoreWrong || wasTurnedAway) return 0;
  const distance = Math.abs(received.time - (sent.answerTime ?? sent.sentTime));
  const timeError = isTimeWrong ? 1 : Math.min(1, distance / SLOWEST_CALL_MS);
  const isJustBefore = sent.answerTime !== null && distance <= SCORING_MS;
  const answerWeight = isAccepted
    ? WEIGHTS.accepted + (isJustBefore ? WEIGHTS.justBeforeAnswer : 0)
    : WEIGHTS.unanswered;
  return answerWeight + (isScoreWrong ? WEIGHTS.wrongScore : 0) + timeError * WEIGHTS.wrongTime;
}

/** Takes both lists in the order sent. Returns the submission for each receipt, where there is one. */
export function matchReceipts<S extends Sent>(
  submissions: readonly S[],
  receipts: readonly Received[],
): (S | undefined)[] {
  // `best[i][j]` is the greatest total weight of the first i submissions against the first j receipts.
  const best = Array.from({ length: submissions.length + 1 }, () => new Float64Array(receipts.length + 1));
  const getBest = (i: number, j: number): number => best[i]?.[j] ?? 0;
  for (const [i, sent] of submissions.entries()) {
    for (const [j, received] of receipts.entries()) {
      const paired = getBest(i, j) + weighPair(sent, received);
      best[i + 1]?.set([Math.max(paired, getBest(i, j + 1), getBest(i + 1, j))], j + 1);
    }
  }

  const matches: (S | undefined)[] = receipts.map(() => undefined);
  let i = submissions.length;
  let j = receipts.length;
  while (i > 0 && j > 0) {
    if (getBest(i, j) === getBest(i - 1, j)) i--;
    else if (getBest(i, j) === getBest(i, j - 1)) j--;
    else matches[--j] = submissions[--i];
  }
  return matches;
}
