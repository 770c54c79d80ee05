import {
  findContest,
  findGame,
  type GameRecord,
  listGameMarks,
  reviseContest,
  saveGame,
  saveRivalPlan,
  saveSubmittedPlan,
} from "@slalom/db";
import { type Body, CallError } from "@slalom/protocol";
import type { Context } from "./context";

const TOP_RIVALS = 3;
const ATTEMPTS = 3;

/**
 * Fetches, newest game first, the best plans of the top rivals and any plan of ours that only the server has. Those
 * replies also carry the targets of the games that the bot never saw.
 */
export async function collectPlans(context: Context, contestId: number, isInterrupted: () => boolean): Promise<void> {
  const { db, stop } = context;
  const marks = await listGameMarks(db, contestId);
  for (const { id } of marks.filter(({ isRanked, isDetailed }) => isRanked && !isDetailed).reverse()) {
    const game = await findGame(db, contestId, id);
    if (game) await collectGame(context, game, (await findContest(db, contestId))?.player ?? null);
    if (stop.aborted || isInterrupted()) return;
  }
}

async function collectGame(context: Context, game: GameRecord, us: string | null): Promise<void> {
  const { writes } = context;
  const key = { contestId: game.contestId, gameId: game.id };
  const rivals = game.results.filter(({ player }) => player !== us).slice(0, TOP_RIVALS);
  const wanted = [
    ...rivals
      .filter(({ player }) => !game.rivalPlans.some((known) => known.player === player))
      .map(({ player, score }) => ({ player, score, stamp: 0, submissionId: undefined })),
    ...game.submissions.flatMap(({ id, plan, stampedAt, serverScore }) =>
      us !== null && plan === null && stampedAt !== null
        ? [{ player: us, score: serverScore, stamp: stampedAt, submissionId: id }]
        : [],
    ),
  ];

  for (const { player, score, stamp, submissionId } of wanted) {
    const body = await fetchPlan(context, game.id, player, stamp);
    if (body === "failed") return;
    if (body === "gone") continue;
    // Another score or other targets would be those of another run of the server.
    const isSameTargets =
      !game.targets || JSON.stringify(game.targets.required) === JSON.stringify(body.state.required);
    if (!isSameTargets || body.result.at(-1)?.score !== score) continue;
    writes.push({
      run: async (db) => {
        await saveGame(db, key, { targets: body.state, isRevealed: true });
        await (submissionId
          ? saveSubmittedPlan(db, submissionId, body.plan)
          : saveRivalPlan(db, key, player, body.plan));
      },
    });
  }
  writes.push({ run: (db) => saveGame(db, key, { isDetailed: true }).then(() => reviseContest(db, key.contestId)) });
  await writes.flush();
}

async function fetchPlan(
  { server, stop, calm }: Context,
  gameId: number,
  player: string,
  stamp: number,
): Promise<Body<"result"> | "gone" | "failed"> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    await calm.wait();
    const reply = await server.call("result", stop, (client, options) => client.result(gameId, player, stamp, options));
    if (!(reply instanceof CallError)) return reply.body;
    if (reply.code === "not-found") return "gone";
  }
  return "failed";
}
