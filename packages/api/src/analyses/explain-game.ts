/** Why a game ended as it did, and what each of our submissions added. */
import { findCountedPlan, type GameRecord } from "@slalom/db";
import {
  comparePointSteps,
  compareScores,
  evaluate,
  findDecidingPoint,
  listPointSteps,
  type PointSteps,
  parseGame,
  type WireGame,
} from "@slalom/sim";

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

/** One player's, or one side's, result in a game. */
interface Entrant {
  readonly player: string;
  readonly rank: number;
  readonly score: number;
  /** Unknown where the plan is not stored. */
  readonly pointSteps?: PointSteps | null;
}

/** The last step after which two equal scores differed, or "level" where they never did. */
type TieBreak = { readonly step: number; readonly ours: number; readonly theirs: number } | "level";

export interface Verdict extends Omit<Entrant, "pointSteps"> {
  /** The best of the others. Null where nobody else played. */
  readonly rival: Omit<Entrant, "pointSteps"> | null;
  /** Null unless the scores are equal and both plans are stored. */
  readonly tieBreak: TieBreak | null;
  /** Players who had the same score and a better rank. */
  readonly tiesLost: number;
}

function listScoresByStep(targets: WireGame | null, plan: readonly string[] | null): number[] | undefined {
  if (!targets || !plan) return undefined;
  return evaluate(parseGame(targets), plan.map(Number)).steps.map(({ score }) => score);
}

/** How a game of a contest, an experiment or a rematch ended for `ours`. `others` come by rank. */
export function explainGame({ pointSteps, ...ours }: Entrant, others: readonly Entrant[]): Verdict {
  const [rival] = others;
  return {
    ...ours,
    rival: rival ? { player: rival.player, rank: rival.rank, score: rival.score } : null,
    tieBreak: rival?.score === ours.score ? findTieBreak({ ...ours, pointSteps }, rival) : null,
    tiesLost: others.filter(({ rank, score }) => rank < ours.rank && score === ours.score).length,
  };
}

function findTieBreak({ pointSteps: ours, rank, score }: Entrant, rival: Entrant): TieBreak | null {
  const theirs = rival.pointSteps;
  // Stored plans that disagree with the server's result explain nothing.
  if (ours?.length !== score || theirs?.length !== score) return null;
  const point = findDecidingPoint(ours, theirs);
  if (point < 0) return "level";
  if (Math.sign(comparePointSteps(ours, theirs)) !== Math.sign(rank - rival.rank)) return null;
  const step = Math.max(ours[point] ?? 0, theirs[point] ?? 0) - 1;
  const countBy = (steps: PointSteps): number => steps.filter((each) => each <= step).length;
  return { step, ours: countBy(ours), theirs: countBy(theirs) };
}

/** A contest's game for us or, where we are nobody, for its winner. Null where that player has no result. */
export function explainResult(game: GameRecord, us: string | null): Verdict | null {
  const entrants = game.results.map(({ player, rank, score }) => {
    const scores = listScoresByStep(game.targets, findCountedPlan(game, player, us));
    return { player, rank, score, pointSteps: scores && listPointSteps(scores) };
  });
  const ours = entrants.find(({ player }) => us === null || player === us);
  return ours ? explainGame(ours, entrants.toSpliced(entrants.indexOf(ours), 1)) : null;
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
