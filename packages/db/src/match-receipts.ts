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

export type Received = { readonly time: number; readonly score: number };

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
export function matchReceipts<S extends Sent>(sent: readonly S[], receipts: readonly Received[]): (S | undefined)[] {
  const empty = { weight: 0, matches: receipts.map((): S | undefined => undefined) };
  // `best[j]` is the heaviest alignment of the submissions so far with the receipts up to number j.
  let best = receipts.map(() => empty);
  for (const submission of sent) {
    let heaviest = empty;
    best = receipts.map((received, j) => {
      const { weight, matches } = best[j - 1] ?? empty;
      const paired = { weight: weight + weighPair(submission, received), matches: matches.with(j, submission) };
      heaviest = [best[j] ?? empty, heaviest, paired].reduce((a, b) => (b.weight > a.weight ? b : a));
      return heaviest;
    });
  }
  return (best.at(-1) ?? empty).matches;
}
