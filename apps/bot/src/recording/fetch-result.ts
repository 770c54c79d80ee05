/** Copies one game's ranking, and the server's timestamps of our plans. */
import { findContest, findGame, type GameRecord, reviseContest, saveGameResult, saveMissCause } from "@slalom/db";
import { type Body, CallError, NO_PLAYERS_STATUS } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import type { Recording } from "./recording";

/** `entry` is the game's line in the server's history. There is none where the history is too long to ask for. */
export async function fetchResult(
  recording: Recording,
  gameId: number,
  isLatest: boolean,
  entry?: Body<"history">["history"][number],
): Promise<"stored" | "no-players" | "failed"> {
  const { contestId, server, db, monitor, signal, explainMiss } = recording;
  const expectedStatus = entry ? undefined : NO_PLAYERS_STATUS;
  const reply = await server.ask("game", [gameId], signal, { expectedStatus });
  if (reply instanceof CallError)
    return !entry && (reply.code === "not-found" || reply.status === NO_PLAYERS_STATUS) ? "no-players" : "failed";

  const { ranking, submit } = reply;
  // No route says who we are, but the history gives our rank, and the ranking says who has it.
  const us = entry ? ranking.find(({ rank }) => rank === entry.rank) : await findUs(recording, gameId, reply);
  // Another score would be that of another run of the server.
  if (entry && (us?.score ?? 0) !== entry.score) return "failed";

  const timestamps = submit.map(({ submit_at }) => submit_at);
  const sent = entry ? [] : ((await findGame(db, contestId, gameId))?.submissions ?? []);
  const startAt = entry?.start_at ?? estimateStart(timestamps, sent, server.latency.median() ?? 0);
  const receipts = submit.map(({ submit_at, score, is_best }) => ({
    stampedAt: submit_at,
    time: submit_at - (startAt ?? Math.min(...timestamps)),
    margin: startAt === undefined ? null : startAt + server.speed.scaled(TIMELINE.deadline) - submit_at,
    score,
    isBest: is_best,
  }));
  const results = ranking.map(({ user_id, rank, score }) => ({ player: user_id, rank, score }));
  const key = { contestId, gameId };
  const score = us?.score ?? receipts.find(({ isBest }) => isBest)?.score ?? null;
  if (us) await reviseContest(db, contestId, { player: us.user_id });
  await saveMissCause(db, key, score === null ? explainMiss(gameId) : null);
  await saveGameResult(db, key, { startAt: entry?.start_at, results, receipts });

  const margin = receipts.find(({ isBest }) => isBest)?.margin ?? null;
  const timing = margin === null ? "" : `, ${(margin / 1000).toFixed(2)} s before the deadline`;
  const name = isLatest ? `game ${gameId}` : `fetched the earlier game ${gameId}`;
  if (us) monitor.info(`${name}: score ${us.score}, rank ${us.rank} of ${ranking.length}${timing}`);
  monitor.resultStored({ gameId, score, rank: us?.rank ?? null, numPlayers: ranking.length });
  return "stored";
}

/** Our line of a ranking. Of several players with our score, we are the one who has a plan with our timestamp. */
async function findUs(
  { contestId, server, db, signal }: Recording,
  gameId: number,
  { ranking, submit }: Body<"game">,
): Promise<Body<"game">["ranking"][number] | undefined> {
  const best = submit.find(({ is_best }) => is_best);
  if (!best) return undefined;
  const known = (await findContest(db, contestId))?.player;
  const candidates = ranking.filter(({ score }) => score === best.score);
  const us = candidates.length === 1 ? candidates[0] : candidates.find(({ user_id }) => user_id === known);
  if (us) return us;
  for (const candidate of candidates) {
    const reply = await server.ask("result", [gameId, candidate.user_id, best.submit_at], signal);
    if (!(reply instanceof CallError)) return candidate;
  }
  return undefined;
}

/**
 * Estimates a game's start by the server's clock, as the start that best matches the server's timestamps to the times at
 * which we sent plans. Our times are early by about a round trip.
 */
function estimateStart(timestamps: number[], sent: GameRecord["submissions"], roundTrip: number): number | undefined {
  const accepted = sent.filter(({ answer }) => answer === "accepted").map(({ sentTime }) => sentTime);
  const all = sent.map(({ sentTime }) => sentTime);
  const [anchor] = accepted;
  if (anchor === undefined) return undefined;
  const sumDistances = (times: readonly number[], others: readonly number[]): number =>
    times.reduce((sum, time) => sum + Math.min(...others.map((other) => Math.abs(time - other))), 0);
  const computeCost = (start: number): number => {
    const received = timestamps.map((timestamp) => timestamp - start);
    return sumDistances(accepted, received) + sumDistances(received, all);
  };
  const [start] = timestamps.map((timestamp) => timestamp - anchor).sort((a, b) => computeCost(a) - computeCost(b));
  return start && start - roundTrip;
}
