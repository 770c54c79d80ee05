/** One game of the arena, in memory and as the state file has it. */
import type { StoredEntry, StoredGame, StoredSubmission } from "@slalom/db/arena-state";
import {
  CONTEST_RADIUS,
  type Entry,
  type Evaluation,
  evaluate,
  parseGame,
  type WireGame,
  type WirePoint,
} from "@slalom/sim";

export interface Submission extends Entry {
  /** Its place among the game's submissions, from 0. */
  readonly index: number;
  /** The angles as typed, joined by spaces, which takes a quarter of the memory of an array. Null once forgotten. */
  plan: string | null;
  score: number;
  scores: Uint16Array;
}

export interface ArenaGame {
  readonly id: number;
  readonly startAt: number;
  readonly revealAt: number;
  readonly deadline: number;
  readonly required: readonly WirePoint[];
  /** In order of acceptance. */
  readonly optional: WirePoint[];
  /** Who may place an optional target, and who has. */
  readonly eligible: ReadonlySet<string>;
  readonly placed: Set<string>;
  readonly submissions: Submission[];
  isRevealed: boolean;
  /** Each player's best submission, the winner's first. Null until the deadline. */
  ranking: readonly StoredEntry[] | null;
}

export const NO_SCORES = new Uint16Array(0);

/** The targets that players can see. */
export function getTargets(game: ArenaGame): WireGame {
  const optional = game.isRevealed ? game.optional : [];
  return { required: game.required, optional, checkpoint_size: String(CONTEST_RADIUS) };
}

export function splitAngles(submission: Submission): string[] {
  return submission.plan?.split(" ") ?? [];
}

export function isCounted({ ranking }: ArenaGame, { index }: Submission): boolean {
  return ranking?.some((entry) => entry.index === index) ?? false;
}

export function scoreSubmission(
  game: ArenaGame,
  submission: Submission,
  angles: readonly string[] = splitAngles(submission),
): Evaluation {
  const evaluation = evaluate(parseGame(getTargets(game)), angles.map(Number));
  submission.score = evaluation.score;
  submission.scores = new Uint16Array(evaluation.steps.map((step) => step.score));
  return evaluation;
}

export function toStoredGame({ submissions, eligible, placed, ...game }: ArenaGame): StoredGame {
  return { ...game, eligible: [...eligible], placed: [...placed] };
}

export function fromStoredGame(game: StoredGame, submissions: readonly StoredSubmission[]): ArenaGame {
  return {
    ...game,
    optional: [...game.optional],
    eligible: new Set(game.eligible),
    placed: new Set(game.placed),
    submissions: submissions.map((submission) => ({ ...submission, scores: NO_SCORES })),
  };
}
