import { findContest, findGame, reviseContest, saveGame, saveRivalPlan, saveSubmittedPlan } from "@slalom/db";
import { CallError } from "@slalom/protocol";
import { targetsDiffer } from "./same-run";
import type { SyncOptions } from "./sync-options";

const TOP_RIVALS = 3;
/** Only one plan can be fetched each second, and a team's own bot may send nearly as many. The plan that counted comes first. */
const MAX_OWN_PLANS = 10;
/** The answer for a plan that the server lacks, and for a user id that a URL's path cannot hold, such as `a/b` or `..`. */
const NOT_FOUND = 404;

/**
 * Copies the best plans of a game's top rivals, and any plan of ours that only the server has. Those replies also carry
 * the targets of a game whose reveal the bot never saw, so with no rival it asks for our own best plan. Returns whether
 * the game needs nothing more.
 */
export async function fetchPlans({ contestId, db, server, signal }: SyncOptions, gameId: number): Promise<boolean> {
  const key = { contestId, gameId };
  const game = await findGame(db, contestId, gameId);
  if (!game) return true;
  const us = (await findContest(db, contestId))?.player ?? null;
  const rivals = game.results.filter(({ player }) => player !== us).slice(0, TOP_RIVALS);
  const ours = game.submissions.toSorted((a, b) => Number(b.isBest) - Number(a.isBest) || b.sentTime - a.sentTime);
  const needsTargets = !game.isRevealed && rivals.length === 0;
  const wanted = [
    ...rivals
      .filter(({ player }) => !game.rivalPlans.some((known) => known.player === player))
      .map(({ player, score }) => ({ player, score, timestamp: 0, submissionId: undefined })),
    ...ours
      .slice(0, MAX_OWN_PLANS)
      .flatMap(({ id, plan, stampedAt, serverScore, isBest }) =>
        us !== null && (plan === null || (needsTargets && isBest)) && stampedAt !== null
          ? [{ player: us, score: serverScore, timestamp: stampedAt, submissionId: id }]
          : [],
      ),
  ];

  for (const { player, score, timestamp, submissionId } of wanted) {
    const body = await server.ask("result", [gameId, player, timestamp], signal, { expectedStatus: NOT_FOUND });
    if (body instanceof CallError) {
      if (body.status === NOT_FOUND && body.code !== "invalid-token") continue;
      return false;
    }
    // Another score or other targets would be those of another run of the server.
    if (targetsDiffer(game.targets, body.state) || body.result.at(-1)?.score !== score) continue;
    await saveGame(db, key, { targets: body.state, isRevealed: true });
    await (submissionId ? saveSubmittedPlan(db, submissionId, body.plan) : saveRivalPlan(db, key, player, body.plan));
  }
  await saveGame(db, key, { isDetailed: true });
  await reviseContest(db, contestId);
  return true;
}
