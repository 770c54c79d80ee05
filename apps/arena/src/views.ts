/** What the read-only routes show of a contest. */
import { type Body, makeStepBody } from "@slalom/protocol";
import { evaluate, PLAN_LENGTH, parseGame } from "@slalom/sim";
import { makeErrorReply } from "./error-reply";
import { type ArenaGame, getTargets, isCounted, splitAngles } from "./game";

export const makeNotFoundReply = (): Error => makeErrorReply(404, "invalid game_id or user_id");

export function viewState(game: ArenaGame, player: string, now: number): Body<"state"> {
  const { required, optional, checkpoint_size } = getTargets(game);
  return {
    game_id: game.id,
    optional_time: Math.max(0, game.revealAt - now),
    plan_time: Math.max(0, game.deadline - now),
    can_submit_optional: !game.isRevealed && game.eligible.includes(player),
    is_set_optional: game.isRevealed,
    required: [...required],
    optional: [...optional],
    checkpoint_size,
    plan_length: PLAN_LENGTH,
  };
}

export function viewGame(game: ArenaGame | undefined, player: string): Body<"game"> {
  const ranking = game?.ranking;
  if (!game || !ranking?.length) throw makeNotFoundReply();
  return {
    ranking: ranking.map((entry, i) => ({ user_id: entry.player, rank: i + 1, score: entry.score })),
    submit: game.submissions
      .filter((entry) => entry.player === player)
      .map((entry) => ({ submit_at: entry.submittedAt, score: entry.score, is_best: isCounted(game, entry) })),
  };
}

/** A `timestamp` of 0 selects the player's best plan. */
export function viewResult(game: ArenaGame | undefined, player: string, timestamp: number): Body<"result"> {
  const submission = game?.submissions.find(
    (entry) => entry.player === player && (timestamp === 0 ? isCounted(game, entry) : entry.submittedAt === timestamp),
  );
  if (!game?.isRevealed || !submission?.plan) throw makeNotFoundReply();
  const plan = [...splitAngles(submission)];
  const { steps } = evaluate(parseGame(getTargets(game)), plan.map(Number));
  const result = steps.map((step) => ({ ...makeStepBody(step), target: step.nextRequired, opt: step.takenOptional }));
  return { state: viewState(game, player, game.deadline), plan, result };
}
