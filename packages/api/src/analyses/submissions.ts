/** What each of our submissions in a game added. */
import type { GameRecord } from "@slalom/db";
import { compareScores, evaluate, parseGame } from "@slalom/sim";

/** "not the score" is said of an equal score whose plans are not stored. */
type Improvement = "first plan" | `the score, by ${number}` | "the tie-break" | "not the score" | "nothing";

type Submission = Omit<GameRecord["submissions"][number], "plan"> & {
  readonly hasPlan: boolean;
  /** On all targets that are known by now. An early plan can score more than it did when it was sent. */
  readonly currentScore: number | null;
  /** What it improved on the best one before it. Null for a submission that the server has not accepted. */
  readonly improvement: Improvement | null;
};

interface Attempt {
  readonly score: number;
  readonly byStep: readonly number[] | null;
  readonly isBest: boolean;
}

/** Our submissions without their plans. */
export function describeSubmissions({ targets, isRevealed, ownOptional, submissions }: GameRecord): Submission[] {
  const game = targets && parseGame(!isRevealed && ownOptional ? { ...targets, optional: [ownOptional] } : targets);
  let best: Attempt | undefined;
  return submissions.map(({ plan, ...submission }) => {
    const described = { ...submission, hasPlan: plan !== null };
    if (submission.answer !== "accepted") return { ...described, currentScore: submission.score, improvement: null };
    const byStep = game && plan && evaluate(game, plan.map(Number)).steps.map(({ score }) => score);
    const attempt = { byStep, score: byStep?.at(-1) ?? submission.serverScore ?? 0, isBest: submission.isBest };
    const improvement = best ? compareAttempts(attempt, best) : "first plan";
    if (improvement !== "nothing") best = attempt;
    return { ...described, currentScore: attempt.score, improvement };
  });
}

function compareAttempts({ score, byStep, isBest }: Attempt, best: Attempt): Improvement {
  if (score > best.score) return `the score, by ${score - best.score}`;
  if (score < best.score || best.isBest) return "nothing";
  if (byStep && best.byStep) return compareScores(byStep, best.byStep) < 0 ? "the tie-break" : "nothing";
  return isBest ? "the tie-break" : "not the score";
}
