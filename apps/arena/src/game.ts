/** One game of the arena, in memory and as the state file has it. */
import type { StoredGame, StoredSubmission } from "@slalom/db/arena-state";
import { CONTEST_RADIUS, type Evaluation, evaluate, parseGame, type WireGame } from "@slalom/sim";

/** `plan` has the angles as typed, joined by spaces, which takes a quarter of the memory of an array. It is null once forgotten. */
export type Submission = StoredSubmission & { scores: Uint16Array };

/** `eligible` may place an optional target, and `placed` have. `ranking` is null until the deadline. */
export type ArenaGame = StoredGame & { readonly submissions: Submission[] };

export const NO_SCORES = new Uint16Array(0);

/** The targets that players can see. */
export function getTargets(game: ArenaGame): WireGame {
  const optional = game.isRevealed ? game.optional : [];
  return { required: game.required, optional, checkpoint_size: String(CONTEST_RADIUS) };
}

export function splitAngles(submission: Submission): readonly string[] {
  return submission.plan?.split(" ") ?? [];
}

export function isCounted({ ranking }: ArenaGame, { index }: Submission): boolean {
  return ranking?.some((entry) => entry.index === index) ?? false;
}

export function scoreSubmission(game: ArenaGame, submission: Submission, angles = splitAngles(submission)): Evaluation {
  const evaluation = evaluate(parseGame(getTargets(game)), angles.map(Number));
  submission.score = evaluation.score;
  submission.scores = new Uint16Array(evaluation.steps.map((step) => step.score));
  return evaluation;
}

export const toStoredGame = ({ submissions, ...game }: ArenaGame): StoredGame => game;
