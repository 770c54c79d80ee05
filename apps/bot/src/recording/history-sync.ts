/** Keeps one contest's stored history whole, in the background and newest first. The work for each game does not grow. */
import {
  countRankedGames,
  describeGaps,
  findLastGap,
  findLastRankedId,
  findNeighbours,
  listGameProgress,
  saveMissCause,
} from "@slalom/db";
import { CallError, MAX_HISTORY_GAMES } from "@slalom/protocol";
import type { Clock } from "@slalom/runtime";
import { checkStandings } from "./check-standings";
import { fetchPlans } from "./fetch-plans";
import { fetchResult } from "./fetch-result";
import { belongsToContest, fetchGameList, type GameList } from "./game-list";
import { RetryingTask, type TaskResult } from "./retrying-task";
import type { SyncOptions } from "./sync-options";

export interface HistorySyncOptions extends SyncOptions {
  readonly clock: Clock;
  /** How many games back it fetches, on joining or after an outage. */
  readonly backfill: number;
  /** Told of each error of the database. The work is then tried again. */
  readonly onError: (error: unknown) => void;
}

const RETRY_MS = 2000;
/** A game is listed about 30 ms after its deadline, 1.5 s after it when some plan's scoring failed, and never if nobody played. */
const LISTING_ATTEMPTS = 3;

const sortNewestFirst = (ids: Iterable<number>): number[] => [...ids].sort((a, b) => b - a);

export class HistorySync {
  private lastEndedId = 0;
  /** Games up to here have been put in the two sets below, or skipped. */
  private queuedUpTo = 0;
  /** The last game that was skipped for lying too far back. */
  private skippedUpTo = 0;
  /** Up to here, our standings are known to be the server's. */
  private checkedUpTo = 0;
  /** How many ids are known to have had no players, and so add nothing to the history's length. */
  private numEmpty: number | undefined;
  private listingAttempts = 0;
  private loggedGaps: string | null = null;
  private readonly gamesWithoutResult = new Set<number>();
  private readonly gamesWithoutPlans = new Set<number>();
  private readonly results: RetryingTask;
  /** Plans have a route of their own, so fetching them goes on beside the results. */
  private readonly plans: RetryingTask;

  constructor(private readonly options: HistorySyncOptions) {
    const task = { ...options, retryMs: () => options.server.scaled(RETRY_MS) };
    this.results = new RetryingTask(task, () => this.syncResults());
    this.plans = new RetryingTask(task, () => this.syncPlans());
  }

  /** Says that every game up to this one is over. */
  advanceTo(gameId: number): void {
    if (gameId <= this.lastEndedId) return;
    this.lastEndedId = gameId;
    this.listingAttempts = 0;
    this.results.request();
  }

  /** Resolves when there is nothing left to fetch, or the signal has aborted. */
  async idle(): Promise<void> {
    while (this.results.running || this.plans.running) await Promise.all([this.results.running, this.plans.running]);
  }

  private async syncResults(): Promise<TaskResult> {
    const { server, signal } = this.options;
    await this.queueEndedGames();
    const list = await fetchGameList(server, this.lastEndedId - (this.numEmpty ?? 0) <= MAX_HISTORY_GAMES, signal);
    if (list instanceof CallError) return "unfinished";
    if (!(await this.isOurs(list))) return "done";
    // With no history to go by, the standings tell whether there is anything to fetch.
    if (!list.entries && this.checkedUpTo === 0 && !(await this.compareStandings(list))) return "unfinished";

    const isAwaited = list.newestId < this.queuedUpTo && ++this.listingAttempts < LISTING_ATTEMPTS;
    const isEmpty = (id: number): boolean => (id > list.newestId ? !isAwaited : list.entries?.has(id) === false);
    await this.noteNoPlayers(sortNewestFirst(this.gamesWithoutResult).filter(isEmpty), list.newestId);

    let isWhole = !isAwaited;
    const listed = sortNewestFirst(this.gamesWithoutResult).filter((id) => id <= list.newestId);
    for (const [i, id] of listed.entries()) {
      const result = await fetchResult(this.options, id, id >= list.newestId, list.entries?.get(id));
      if (result === "failed") isWhole = false;
      else if (result === "no-players") await this.noteNoPlayers([id], id);
      else this.noteStored(id);
      if (i === 0 && result !== "failed") await this.compareStandings(list);
      // A newer game interrupts a long backlog. The status that means no players can also mean an outage, so that ends it too.
      if (this.results.isDue || signal.aborted || result === "no-players") return "unfinished";
    }
    if (isWhole && this.checkedUpTo < list.newestId) await this.compareStandings(list);
    if (isWhole) await this.logGaps();
    return isWhole ? "done" : "unfinished";
  }

  private async syncPlans(): Promise<TaskResult> {
    for (const id of sortNewestFirst(this.gamesWithoutPlans)) {
      if (await fetchPlans(this.options, id)) this.gamesWithoutPlans.delete(id);
      if (this.plans.isDue || this.options.signal.aborted) break;
    }
    return this.gamesWithoutPlans.size === 0 ? "done" : "unfinished";
  }

  private async queueEndedGames(): Promise<void> {
    const { db, contestId, backfill } = this.options;
    const to = this.lastEndedId;
    // The game that the bot has just played is fetched whatever the setting.
    const from = Math.max(this.queuedUpTo + 1, to + 1 - Math.max(backfill, this.queuedUpTo === to - 1 ? 1 : 0));
    const stored = new Map((await listGameProgress(db, contestId, { from, to })).map((game) => [game.id, game]));
    for (let id = from; id <= to; id++) {
      if (!stored.get(id)?.isRanked) this.gamesWithoutResult.add(id);
      else if (!stored.get(id)?.isDetailed) this.gamesWithoutPlans.add(id);
    }
    if (from > this.queuedUpTo + 1) this.skippedUpTo = from - 1;
    this.queuedUpTo = to;
    if (this.gamesWithoutPlans.size > 0) this.plans.request();
  }

  /** The server may have restarted since the contest was chosen. Then its games are another contest's. */
  private async isOurs(list: GameList): Promise<boolean> {
    const { db, contestId } = this.options;
    const isPlausible = list.newestId <= this.lastEndedId + 1 && list.newestId >= this.checkedUpTo;
    return (await belongsToContest(db, contestId, list)) ?? isPlausible;
  }

  /** A game past the end of the list stays wanted, in case the server is only slow to list it. */
  private async noteNoPlayers(gameIds: readonly number[], newestId: number): Promise<void> {
    const { db, contestId, monitor } = this.options;
    const firstStoredId = gameIds.length > 0 ? (await findNeighbours(db, { contestId, gameId: 0 })).nextId : null;
    for (const gameId of gameIds) {
      // A server can run for days with no players before we join. Those games get no record.
      if (gameId >= (firstStoredId ?? Infinity))
        await saveMissCause(db, { contestId, gameId }, await monitor.explainMiss(gameId));
      if (gameId <= newestId) this.gamesWithoutResult.delete(gameId);
      monitor.resultStored({ gameId, score: null, rank: null, numPlayers: 0 });
    }
  }

  private noteStored(gameId: number): void {
    this.gamesWithoutResult.delete(gameId);
    this.gamesWithoutPlans.add(gameId);
    this.plans.request();
  }

  /** Returns whether the server answered. */
  private async compareStandings(list: GameList): Promise<boolean> {
    const { server, db, contestId, signal } = this.options;
    const reply = await server.ask("ranking", [], signal);
    if (reply instanceof CallError) return false;
    const gameId = reply.game_id;
    // Another game has ended meanwhile, and the next check will tell.
    if (gameId > this.queuedUpTo || gameId < list.newestId) return false;
    if (!(await checkStandings(this.options, reply, await this.findFirstUnstored(gameId)))) return true;

    this.checkedUpTo = gameId;
    if (!list.entries && this.numEmpty === undefined && !(await findLastGap(db, contestId))) {
      // The stored games make up every total, so no other game so far had players.
      this.numEmpty = gameId - (await countRankedGames(db, contestId));
      await this.noteNoPlayers(
        [...this.gamesWithoutResult].filter((id) => id <= gameId),
        gameId,
      );
    }
    return true;
  }

  /** The first game up to `upTo` that may have results which count in none of our totals. */
  private async findFirstUnstored(upTo: number): Promise<number | undefined> {
    const { db, contestId } = this.options;
    const counted = Math.max(this.checkedUpTo, (await findLastGap(db, contestId))?.lastGameId ?? 0);
    if (this.skippedUpTo > counted) {
      const first = Math.max(counted, (await findLastRankedId(db, contestId, this.skippedUpTo)) ?? 0) + 1;
      if (first <= this.skippedUpTo) return first;
    }
    return sortNewestFirst(this.gamesWithoutResult).findLast((id) => id > counted && id <= upTo);
  }

  private async logGaps(): Promise<void> {
    const gaps = await describeGaps(this.options.db, this.options.contestId);
    if (gaps !== null && gaps !== this.loggedGaps) this.options.monitor.info(gaps);
    this.loggedGaps = gaps;
  }
}
