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
import { CallError, MAX_HISTORY_GAMES, NO_PLAYERS_STATUS } from "@slalom/protocol";
import { BackgroundTask } from "../background-task";
import { checkStandings } from "./check-standings";
import { hasHistory } from "./choose-contest";
import { fetchPlans } from "./fetch-plans";
import { fetchResult } from "./fetch-result";
import type { Recording } from "./recording";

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
  private readonly results = this.repeatUntilDone(() => this.syncResults());
  /** Plans have a route of their own, so fetching them goes on beside the results. */
  private readonly plans = this.repeatUntilDone(() => this.syncPlans());

  constructor(private readonly recording: Recording) {}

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

  private repeatUntilDone(work: () => Promise<boolean>): BackgroundTask {
    const task: BackgroundTask = new BackgroundTask(async () => {
      const { clock, server, signal, onError } = this.recording;
      if (signal.aborted || (await work().catch(onError)) || task.isDue) return;
      await clock.sleepUntil(clock.now() + server.speed.scaled(RETRY_MS), signal);
      task.request();
    });
    return task;
  }

  private async syncResults(): Promise<boolean> {
    const { db, contestId, server, signal } = this.recording;
    await this.queueEndedGames();
    const list =
      this.lastEndedId - (this.numEmpty ?? 0) <= MAX_HISTORY_GAMES
        ? await server.ask("history", [], signal)
        : await server.ask("ranking", [], signal, { expectedStatus: NO_PLAYERS_STATUS });
    if (list instanceof CallError) return false;
    // The history lists every game that had players.
    const entries = "history" in list ? new Map(list.history.map((entry) => [entry.game_id, entry])) : undefined;
    const newestId = "history" in list ? Math.max(0, ...(entries?.keys() ?? [])) : list.game_id;
    // The server may have restarted since the contest was chosen. Then its games are another contest's.
    const isOurs = "history" in list ? await hasHistory(db, contestId, list) : undefined;
    if (!(isOurs ?? (newestId <= this.lastEndedId + 1 && newestId >= this.checkedUpTo))) return true;
    // With no history to go by, the standings tell whether there is anything to fetch.
    const compareStandings = (): Promise<boolean> => this.compareStandings(newestId, entries !== undefined);
    if (!entries && this.checkedUpTo === 0 && !(await compareStandings())) return false;

    const isAwaited = newestId < this.queuedUpTo && ++this.listingAttempts < LISTING_ATTEMPTS;
    await this.noteNoPlayers((id) => (id > newestId ? !isAwaited : entries?.has(id) === false), newestId);

    let isWhole = !isAwaited;
    const listed = sortNewestFirst(this.gamesWithoutResult).filter((id) => id <= newestId);
    for (const id of listed) {
      const result = await fetchResult(this.recording, id, id >= newestId, entries?.get(id));
      if (result === "failed") isWhole = false;
      if (result === "no-players") await this.noteNoPlayers((other) => other === id, id);
      if (result === "stored") this.wantPlans(id);
      if (id === listed[0] && result !== "failed") await compareStandings();
      // A newer game interrupts a long backlog. The status that means no players can also mean an outage, so that ends it too.
      if (this.results.isDue || signal.aborted || result === "no-players") return false;
    }
    if (!isWhole) return false;
    if (this.checkedUpTo < newestId) await compareStandings();
    const gaps = await describeGaps(db, contestId);
    if (gaps !== null && gaps !== this.loggedGaps) this.recording.monitor.info(gaps);
    this.loggedGaps = gaps;
    return true;
  }

  private async syncPlans(): Promise<boolean> {
    for (const id of sortNewestFirst(this.gamesWithoutPlans)) {
      if (await fetchPlans(this.recording, id)) this.gamesWithoutPlans.delete(id);
      if (this.plans.isDue || this.recording.signal.aborted) break;
    }
    return this.gamesWithoutPlans.size === 0;
  }

  private async queueEndedGames(): Promise<void> {
    const { db, contestId, backfill } = this.recording;
    const to = this.lastEndedId;
    // The game that the bot has just played is fetched whatever the setting.
    const from = Math.max(this.queuedUpTo + 1, to + 1 - Math.max(backfill, this.queuedUpTo === to - 1 ? 1 : 0));
    const stored = new Map((await listGameProgress(db, contestId, { from, to })).map((game) => [game.id, game]));
    for (let id = from; id <= to; id++) {
      if (!stored.get(id)?.isRanked) this.gamesWithoutResult.add(id);
      else if (!stored.get(id)?.isDetailed) this.wantPlans(id);
    }
    if (from > this.queuedUpTo + 1) this.skippedUpTo = from - 1;
    this.queuedUpTo = to;
  }

  /** A game past the end of the list stays wanted, in case the server is only slow to list it. */
  private async noteNoPlayers(isEmpty: (gameId: number) => boolean, newestId: number): Promise<void> {
    const { db, contestId, monitor, explainMiss } = this.recording;
    const gameIds = sortNewestFirst(this.gamesWithoutResult).filter(isEmpty);
    const firstStoredId = gameIds.length > 0 ? (await findNeighbours(db, { contestId, gameId: 0 })).nextId : null;
    for (const gameId of gameIds) {
      // A server can run for days with no players before we join. Those games get no record.
      if (gameId >= (firstStoredId ?? Infinity)) await saveMissCause(db, { contestId, gameId }, explainMiss(gameId));
      if (gameId <= newestId) this.gamesWithoutResult.delete(gameId);
      monitor.resultStored({ gameId, score: null, rank: null, numPlayers: 0 });
    }
  }

  private wantPlans(gameId: number): void {
    this.gamesWithoutResult.delete(gameId);
    this.gamesWithoutPlans.add(gameId);
    this.plans.request();
  }

  /** Returns whether the server answered. */
  private async compareStandings(newestId: number, isListed: boolean): Promise<boolean> {
    const { server, db, contestId, signal } = this.recording;
    const reply = await server.ask("ranking", [], signal);
    if (reply instanceof CallError) return false;
    const gameId = reply.game_id;
    // Another game has ended meanwhile, and the next check will tell.
    if (gameId > this.queuedUpTo || gameId < newestId) return false;
    if (!(await checkStandings(this.recording, reply, await this.findFirstUnstored(gameId)))) return true;

    this.checkedUpTo = gameId;
    if (!isListed && this.numEmpty === undefined && !(await findLastGap(db, contestId))) {
      // The stored games make up every total, so no other game so far had players.
      this.numEmpty = gameId - (await countRankedGames(db, contestId));
      await this.noteNoPlayers((id) => id <= gameId, gameId);
    }
    return true;
  }

  /** The first game up to `upTo` that may have results which count in none of our totals. */
  private async findFirstUnstored(upTo: number): Promise<number | undefined> {
    const { db, contestId } = this.recording;
    const counted = Math.max(this.checkedUpTo, (await findLastGap(db, contestId))?.lastGameId ?? 0);
    if (this.skippedUpTo > counted) {
      const first = Math.max(counted, (await findLastRankedId(db, contestId, this.skippedUpTo)) ?? 0) + 1;
      if (first <= this.skippedUpTo) return first;
    }
    return sortNewestFirst(this.gamesWithoutResult).findLast((id) => id > counted && id <= upTo);
  }
}
