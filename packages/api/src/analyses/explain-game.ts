/** Why a game ended as it did, and what each of our submissions added. */
import { findCountedPlan, type GameRecord } from "@slalom/db";
import { compareScores, evaluate, parseGame, type WireGame } from "@slalom/sim";

type StoredSubmission = GameRecord["submissions"][number];

/** What a submission improved on the best one before it. "unknown" stands for an equal score whose plans are not stored. */
type Improvement =
  { readonly of: "score"; readonly by: number } | { readonly of: "first-plan" | "tie-break" | "nothing" | "unknown" };

export type Submission = Omit<StoredSubmission, "plan"> & {
  readonly hasPlan: boolean;
  /** On all targets that are known by now. An early plan can score more than it did when it was sent. */
  readonly currentScore: number | null;
  /** Null for a submission that the server has not accepted. */
  readonly improvement: Improvement | null;
};

/** The last step after which two equal scores differed. With no such step, the earlier submission won. */
type TieBreak = { readonly step: number; readonly ours: number; readonly theirs: number } | "earlier-submission";

export interface Verdict {
  readonly rank: number;
  readonly score: number;
  /** The winner or, where we won, the runner-up. Null where nobody else played. */
  readonly rival: { readonly player: string; readonly score: number } | null;
  /** Null unless the scores are equal and both plans are stored. */
  readonly tieBreak: TieBreak | null;
  /** Players who had our score and a better rank. */
  readonly tiesLost: number;
}

function listScoresByStep(targets: WireGame | null, plan: readonly string[] | null): number[] | undefined {
  if (!targets || !plan) return undefined;
  return evaluate(parseGame(targets), plan.map(Number)).steps.map(({ score }) => score);
}

/** Null where we have no result. */
export function explainResult(game: GameRecord, us: string | null): Verdict | null {
  const ours = game.results.find(({ player }) => player === us);
  if (!ours) return null;
  const rival = game.results.find(({ player }) => player !== us);
  return {
    rank: ours.rank,
    score: ours.score,
    rival: rival ? { player: rival.player, score: rival.score } : null,
    tieBreak: rival?.score === ours.score ? findTieBreak(game, ours, rival) : null,
    tiesLost: game.results.filter(({ rank, score }) => rank < ours.rank && score === ours.score).length,
  };
}

type Result = GameRecord["results"][number];

function findTieBreak(game: GameRecord, us: Result, rival: Result): TieBreak | null {
  const [ours, theirs] = [us, rival].map(({ player }) =>
    listScoresByStep(game.targets, findCountedPlan(game, player, us.player)),
  );
  // Stored plans that disagree with the server's result explain nothing.
  if (ours?.at(-1) !== us.score || theirs?.at(-1) !== rival.score) return null;
  const last = ours.findLastIndex((score, i) => score !== theirs[i]);
  if (last < 0) return "earlier-submission";
  const isOursAhead = compareScores(ours, theirs) < 0;
  return isOursAhead === us.rank < rival.rank
    ? { step: last + 1, ours: ours[last] ?? 0, theirs: theirs[last] ?? 0 }
    : null;
}

/** Our submissions without their plans. Every plan is scored on all the targets that are known by now. */
export function describeSubmissions({ targets, isRevealed, ownOptional, submissions }: GameRecord): Submission[] {
  const known = targets && !isRevealed && ownOptional ? { ...targets, optional: [ownOptional] } : targets;
  let best: Attempt | undefined;
  return submissions.map(({ plan, ...submission }) => {
    const described = { ...submission, hasPlan: plan !== null };
    if (submission.answer !== "accepted") return { ...described, currentScore: submission.score, improvement: null };
    const byStep = listScoresByStep(known, plan);
    const attempt = { byStep, score: byStep?.at(-1) ?? submission.serverScore ?? 0, isBest: submission.isBest };
    const improvement = compareAttempts(attempt, best);
    if (improvement.of !== "nothing") best = attempt;
    return { ...described, currentScore: attempt.score, improvement };
  });
}

interface Attempt {
  readonly score: number;
  readonly byStep: readonly number[] | undefined;
  readonly isBest: boolean;
}

function compareAttempts(attempt: Attempt, best: Attempt | undefined): Improvement {
  if (!best) return { of: "first-plan" };
  if (attempt.score > best.score) return { of: "score", by: attempt.score - best.score };
  if (attempt.score < best.score || best.isBest) return { of: "nothing" };
  if (attempt.byStep && best.byStep)
    return { of: compareScores(attempt.byStep, best.byStep) < 0 ? "tie-break" : "nothing" };
  return { of: attempt.isBest ? "tie-break" : "unknown" };
}
