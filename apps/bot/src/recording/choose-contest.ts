/** Decides which contest a game belongs to. Each run of a server is a contest of its own. */
import { isDeepStrictEqual } from "node:util";
import type { Database, GameRecord } from "@slalom/db";
import {
  createContest,
  findContest,
  findGame,
  findLastGame,
  findLastPlayedContest,
  findLastRankedId,
} from "@slalom/db";
import { type Body, CallError, MAX_HISTORY_GAMES, NO_PLAYERS_STATUS } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import { judgeSameRun, type ObservedGame } from "../connection/same-run";
import type { GameReport } from "../contracts";
import type { Recording } from "./recording";

type Context = Pick<Recording, "db" | "server" | "clock" | "monitor" | "signal">;

/** With no answer after this many calls, an unlikely run gets a new contest, which is safer than mixing two runs. */
const ATTEMPTS = 8;
const DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });
const TIME = new Intl.DateTimeFormat("en-GB", { timeStyle: "short" });

/** The last contest on this server, if the game belongs to the same run. `seen` is this recorder's previous game. */
export async function findContinuedContest(
  context: Context,
  game: GameReport,
  seen?: { contestId: number; game: GameReport },
): Promise<number | undefined> {
  const { db, clock } = context;
  const { server } = game.venue;
  const isSeen = seen?.game.venue.server === server;
  const contest = await (isSeen ? findContest(db, seen.contestId) : findLastPlayedContest(db, server));
  if (!contest) return undefined;
  const last = isSeen ? seen.game : await findLastSeen(db, contest);
  const verdict = last ? judgeSameRun(last, game, game.timeScale, clock.wall()) : "yes";
  // A game that an earlier bot left may be of a run that is long gone, so the server can only confirm it.
  const mayAsk = verdict === "unlikely" || (verdict === "likely" && game.serial >= 0);
  const confirmed = mayAsk ? await askServer(context, contest.id, game.gameId) : undefined;
  // A bot that stops before it is sure must not open a contest.
  context.signal.throwIfAborted();
  return (confirmed ?? (verdict === "yes" || verdict === "likely")) ? contest.id : undefined;
}

export async function openContest({ db, clock, monitor }: Context, { venue }: GameReport): Promise<number> {
  const { hostname } = new URL(venue.server);
  // `localhost` or an IP address would tell a reader nothing.
  const host = /^(localhost|[\d.]+|\[.*)$/.test(hostname) ? "Contest" : hostname.slice(0, 150);
  const createdAt = clock.wall();
  const name = `${venue.isPractice ? "Practice" : host}, ${DAY.format(createdAt)} ${TIME.format(createdAt)}`;
  const { id } = await createContest(db, { ...venue, name, source: "live", createdAt });
  monitor.info(`opened contest ${id} for this run of the server`);
  return id;
}

/** Whether the server's history is of a contest's run, by a game's start. Undefined if no start is stored. */
export async function hasHistory(db: Database, id: number, { history }: Body<"history">): Promise<boolean | undefined> {
  const known = await findLastGame(db, id, "startAt");
  return known ? history.some((entry) => entry.game_id === known.id && entry.start_at === known.startAt) : undefined;
}

/** Whether the server's account of a game is the stored one. */
export function hasRanking({ results }: GameRecord, { ranking }: Body<"game">): boolean {
  const stored = results.map(({ player, rank, score }) => ({ user_id: player, rank, score }));
  return isDeepStrictEqual(stored, ranking);
}

/** Where an earlier recorder left off. */
async function findLastSeen(db: Database, contest: { id: number; timeScale: number }): Promise<ObservedGame | null> {
  const game = await findGame(db, contest.id);
  const deadline = game?.seenStartAt ? { wall: game.seenStartAt + TIMELINE.deadline * contest.timeScale } : undefined;
  return game && { gameId: game.id, targets: game.targets, deadline };
}

/** Whether the server still has our last stored result. Undefined where there is none, or no answer. */
async function askServer({ db, server, signal }: Context, id: number, nowAt: number): Promise<boolean | undefined> {
  const gameId = await findLastRankedId(db, id);
  const game = gameId && (await findGame(db, id, gameId));
  if (!game) return undefined;
  if (nowAt <= MAX_HISTORY_GAMES) {
    const reply = await server.ask("history", [], signal, { attempts: ATTEMPTS });
    return reply instanceof CallError ? undefined : hasHistory(db, id, reply);
  }
  const reply = await server.ask("game", [game.id], signal, { attempts: ATTEMPTS, expectedStatus: NO_PLAYERS_STATUS });
  if (reply instanceof CallError) return reply.code === "not-found" ? false : undefined;
  const timestamps = new Set([null, ...reply.submit.map(({ submit_at }) => submit_at)]);
  return hasRanking(game, reply) && game.submissions.every(({ stampedAt }) => timestamps.has(stampedAt));
}
