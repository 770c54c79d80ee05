import { isDeepStrictEqual } from "node:util";
import { createContest, type Database, findContest, findGame, findLastRankedId, latestContestOn } from "@slalom/db";
import { CallError, type Clock, NO_PLAYERS_STATUS } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import pLimit from "p-limit";
import type { ServerConnection } from "../connection/server-connection";
import type { BotLogger } from "../logger";
import { fetchGameList, isListOf, MAX_HISTORY_GAMES } from "./game-list";
import { followsOn, type ObservedGame } from "./same-run";
import type { WriteQueue } from "./write-queue";

export interface TrackerOptions {
  readonly db: Database;
  readonly writes: WriteQueue;
  readonly server: ServerConnection;
  readonly clock: Clock;
  readonly logger: BotLogger;
  readonly stop: AbortSignal;
  /** Puts every game in this contest, as a simulation does. */
  readonly contestId?: number;
  /** For a new contest: what to call it, before its date, and its last game, where that is known. */
  readonly newContest?: { readonly title?: string; readonly finalGameId?: number };
}

/** A new contest gets its id from the write queue, ahead of any write that needs it. */
export interface ContestHandle {
  id?: number;
}

/** With no answer after this many calls, a doubtful run is taken for a new one: two contests beat a mixed one. */
const ATTEMPTS = 8;
const RETRY_MS = 500;
const DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });
const TIME = new Intl.DateTimeFormat("en-GB", { timeStyle: "short" });

/** An address in numbers means nothing to people. */
function titleOf(server: string): string {
  const { hostname } = new URL(server);
  return /^(localhost|[\d.]+|\[.*)$/.test(hostname) ? "Contest" : hostname.slice(0, 150);
}

/** Decides which contest each game belongs to. Once it has one, nothing that happens to other contests can change that. */
export class ContestTracker {
  private current: { contest: ContestHandle; game: ObservedGame } | undefined;
  private readonly inTurn = pLimit(1);

  constructor(private readonly options: TrackerOptions) {}

  get contestId(): number | undefined {
    return this.current?.contest.id;
  }

  /** It only reads, and may ask the server. A bot that stops before it is sure gives a handle that never gets an id. */
  assign(game: ObservedGame): Promise<ContestHandle> {
    const { clock, stop, contestId } = this.options;
    return this.inTurn(async () => {
      do {
        const contest = contestId ? { id: contestId } : await this.choose(game).catch(() => undefined);
        if (contest) {
          this.current = { contest, game };
          return contest;
        }
        await clock.sleepUntil(clock.now() + RETRY_MS, stop);
      } while (!stop.aborted);
      return {};
    });
  }

  private async choose(game: ObservedGame): Promise<ContestHandle> {
    const last = this.current ?? (await this.loadLast());
    if (!last) return this.open();
    const { id } = last.contest;
    if (id !== undefined && !(await findContest(this.options.db, id))) return this.open();

    const verdict = last.game ? followsOn(last.game, game, this.options.server.speed.timeScale) : "yes";
    const isCertain = verdict === "yes" || verdict === "no";
    const confirmed = isCertain || id === undefined ? undefined : await this.askServer(id, game.gameId);
    return (confirmed ?? (verdict === "yes" || verdict === "likely")) ? last.contest : this.open();
  }

  /** Where an earlier bot left off on this server. */
  private async loadLast(): Promise<{ contest: ContestHandle; game?: ObservedGame } | undefined> {
    const { db, server } = this.options;
    const contest = await latestContestOn(db, server.client.server);
    if (!contest) return undefined;
    const game = await findGame(db, contest.id);
    const deadline = game?.seenStartAt ? { wall: game.seenStartAt + TIMELINE.deadline * contest.timeScale } : undefined;
    return {
      contest: { id: contest.id },
      game: game ? { gameId: game.id, targets: game.targets, deadline } : undefined,
    };
  }

  /** Whether the server still has our last stored result. Undefined where there is none, or no answer. */
  private async askServer(contestId: number, currentGameId: number): Promise<boolean | undefined> {
    const { db, server, stop } = this.options;
    const gameId = await findLastRankedId(db, contestId);
    if (gameId === undefined) return undefined;
    if (currentGameId <= MAX_HISTORY_GAMES) {
      const list = await fetchGameList(server, true, stop, ATTEMPTS);
      stop.throwIfAborted();
      return list instanceof CallError ? undefined : isListOf(db, contestId, list);
    }

    const options = { attempts: ATTEMPTS, expectedStatus: NO_PLAYERS_STATUS };
    const reply = await server.callInBackground("game", stop, (client, call) => client.game(gameId, call), options);
    stop.throwIfAborted();
    if (reply instanceof CallError) return reply.code === "not-found" ? false : undefined;
    const { results = [], submissions = [] } = (await findGame(db, contestId, gameId)) ?? {};
    const timestamps = new Set(reply.body.submit.map(({ submit_at }) => submit_at));
    return (
      submissions.every(({ stampedAt }) => stampedAt === null || timestamps.has(stampedAt)) &&
      isDeepStrictEqual(
        results.map(({ player, rank, score }) => ({ user_id: player, rank, score })),
        reply.body.ranking,
      )
    );
  }

  private open(): ContestHandle {
    const { writes, server, clock, logger } = this.options;
    const [contest, createdAt]: [ContestHandle, number] = [{}, clock.wall()];
    const { title = titleOf(server.client.server), finalGameId } = this.options.newContest ?? {};
    const name = `${title}, ${DAY.format(createdAt)} ${TIME.format(createdAt)}`;
    writes.push({
      isRequired: true,
      run: async (db) => {
        contest.id = (
          await createContest(db, { name, source: "live", server: server.client.server, createdAt, finalGameId })
        ).id;
        logger.info(`opened contest ${contest.id} for this run of the server`);
      },
    });
    return contest;
  }
}
