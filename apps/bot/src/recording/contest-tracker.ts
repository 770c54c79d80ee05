import { isDeepStrictEqual } from "node:util";
import {
  createContest,
  type Database,
  findContest,
  findGame,
  findLastPlayedContest,
  findLastRankedId,
} from "@slalom/db";
import { CallError, MAX_HISTORY_GAMES, NO_PLAYERS_STATUS } from "@slalom/protocol";
import type { Clock } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import { judgeSameRun, type ObservedGame } from "../connection/same-run";
import type { GameReport, Log, Venue } from "../contracts";
import { belongsToContest, fetchGameList } from "./game-list";
import type { HistoryServer } from "./history-server";

export interface TrackerOptions {
  readonly server: HistoryServer;
  readonly clock: Clock;
  readonly log: Log;
  readonly stop: AbortSignal;
  /** Puts every game in this contest, as a simulation does. */
  readonly contestId?: number;
}

/** With no answer after this many calls, an unlikely run gets a new contest, which is safer than mixing two runs. */
const ATTEMPTS = 8;
const DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });
const TIME = new Intl.DateTimeFormat("en-GB", { timeStyle: "short" });

/** The server's host name, unless that is `localhost` or an IP address, which would tell a reader nothing. */
function makeTitle(server: string): string {
  const { hostname } = new URL(server);
  return /^(localhost|[\d.]+|\[.*)$/.test(hostname) ? "Contest" : hostname.slice(0, 150);
}

/** A bot that stops before it is sure must not open a contest. */
function throwIfStopped(answer: unknown): void {
  if (answer instanceof CallError && answer.code === "cancelled") throw answer;
}

/** Decides which contest each game belongs to. Once it has one, nothing that happens to other contests can change that. */
export class ContestTracker {
  private current: { contestId: number; game: GameReport } | undefined;

  constructor(private readonly options: TrackerOptions) {}

  /** Returns the id of the game's contest. It may ask the server, and may create the contest. */
  async assign(db: Database, game: GameReport): Promise<number> {
    if (this.current?.game.serial === game.serial) return this.current.contestId;
    const contestId =
      this.options.contestId ?? (await this.findContinued(db, game)) ?? (await this.open(db, game.venue));
    this.current = { contestId, game };
    return contestId;
  }

  /** The last contest on this server, if the game belongs to the same run. */
  private async findContinued(db: Database, game: GameReport): Promise<number | undefined> {
    const { server } = game.venue;
    const last = this.current?.game.venue.server === server ? this.current : await this.loadLast(db, server);
    if (!last || !(await findContest(db, last.contestId))) return undefined;

    const verdict = last.game ? judgeSameRun(last.game, game, game.timeScale, this.options.clock.wall()) : "yes";
    const mayAsk = verdict === "unlikely" || (verdict === "likely" && game.serial >= 0);
    // A game that an earlier bot left may be of a run that is long gone, so the server can only confirm it.
    const confirmed = mayAsk ? await this.askServer(db, last.contestId, game.gameId) : undefined;
    return (confirmed ?? (verdict === "yes" || verdict === "likely")) ? last.contestId : undefined;
  }

  /** Where an earlier recorder left off on this server. */
  private async loadLast(
    db: Database,
    server: string,
  ): Promise<{ contestId: number; game?: ObservedGame } | undefined> {
    const contest = await findLastPlayedContest(db, server);
    if (!contest) return undefined;
    const game = await findGame(db, contest.id);
    const deadline = game?.seenStartAt ? { wall: game.seenStartAt + TIMELINE.deadline * contest.timeScale } : undefined;
    return { contestId: contest.id, game: game ? { gameId: game.id, targets: game.targets, deadline } : undefined };
  }

  /** Whether the server still has our last stored result. Undefined where there is none, or no answer. */
  private async askServer(db: Database, contestId: number, currentGameId: number): Promise<boolean | undefined> {
    const { server, stop } = this.options;
    const gameId = await findLastRankedId(db, contestId);
    if (gameId === undefined) return undefined;
    if (currentGameId <= MAX_HISTORY_GAMES) {
      const list = await fetchGameList(server, true, stop, ATTEMPTS);
      throwIfStopped(list);
      return list instanceof CallError ? undefined : belongsToContest(db, contestId, list);
    }

    const options = { attempts: ATTEMPTS, expectedStatus: NO_PLAYERS_STATUS };
    const reply = await server.ask("game", [gameId], stop, options);
    throwIfStopped(reply);
    if (reply instanceof CallError) return reply.code === "not-found" ? false : undefined;
    const { results = [], submissions = [] } = (await findGame(db, contestId, gameId)) ?? {};
    const timestamps = new Set(reply.submit.map(({ submit_at }) => submit_at));
    return (
      submissions.every(({ stampedAt }) => stampedAt === null || timestamps.has(stampedAt)) &&
      isDeepStrictEqual(
        results.map(({ player, rank, score }) => ({ user_id: player, rank, score })),
        reply.ranking,
      )
    );
  }

  private async open(db: Database, venue: Venue): Promise<number> {
    const { clock, log } = this.options;
    const title = venue.isPractice ? "Practice" : makeTitle(venue.server);
    const createdAt = clock.wall();
    const name = `${title}, ${DAY.format(createdAt)} ${TIME.format(createdAt)}`;
    const { id } = await createContest(db, { ...venue, name, source: "live", createdAt });
    log.info(`opened contest ${id} for this run of the server`);
    return id;
  }
}
