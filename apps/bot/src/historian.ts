/** Keeps the stored history whole, in the background: every game's results, our stamps, and the plans worth keeping. */
import { causeOfFailure, findContest, type GameMark, listGameMarks, reviseContest, saveOutcome } from "@slalom/db";
import { type Body, CallError } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import { auditStandings } from "./audit";
import { collectPlans } from "./collect-plans";
import type { Context } from "./context";
import { sharesHistory } from "./same-run";

type Entry = Body<"history">["history"][number];

/** A game is listed about 30 ms after its deadline, but 1.5 s after it when some plan's scoring has failed. */
const LISTING_ATTEMPTS = 4;
/** A game that fails this often is left until the history is next read. */
const GAME_ATTEMPTS = 3;

export class Historian {
  private contestId: number | undefined;
  /** The game that has just ended, while the history has yet to list it. */
  private awaited: { gameId: number; attempts: number } | undefined;
  private isDue = false;
  private working: Promise<void> | undefined;
  private collecting: Promise<void> | undefined;
  private isCollectingDue = false;

  constructor(private readonly context: Context) {}

  /** Says which contest the server's current run is. */
  follow(contestId: number): void {
    if (contestId === this.contestId) return;
    this.contestId = contestId;
    this.catchUp();
  }

  /** Fetches whatever is missing. `endedGameId` is a game that the history should list by now. */
  catchUp(endedGameId?: number): void {
    if (endedGameId !== undefined) this.awaited = { gameId: endedGameId, attempts: 0 };
    this.isDue = true;
    this.working ??= this.work();
  }

  /** Resolves when there is nothing left to fetch, or the bot has stopped. */
  async idle(): Promise<void> {
    while (this.working || this.collecting) await Promise.all([this.working, this.collecting]);
  }

  private async work(): Promise<void> {
    do {
      this.isDue = false;
      await this.guard((contestId) => this.readHistory(contestId));
    } while (this.isDue && !this.context.stop.aborted);
    this.working = undefined;
  }

  /** Plans have a route of their own, so fetching them goes on beside the rankings. */
  private async collect(): Promise<void> {
    do {
      this.isCollectingDue = false;
      await this.guard((contestId) =>
        collectPlans(this.context, contestId, () => this.isCollectingDue || contestId !== this.contestId),
      );
    } while (this.isCollectingDue && !this.context.stop.aborted);
    this.collecting = undefined;
  }

  /** Nothing that goes wrong with the history may end the bot. */
  private async guard(task: (contestId: number) => Promise<void>): Promise<void> {
    try {
      await this.context.writes.flush();
      if (this.contestId !== undefined) await task(this.contestId);
    } catch (error) {
      this.context.journal.warn(`the history could not be brought up to date: ${causeOfFailure(error)}`);
    }
  }

  private async readHistory(contestId: number): Promise<void> {
    const { db, server, stop, calm } = this.context;
    await calm.wait();
    const reply = await server.call("history", stop, (client, options) => client.history(options));
    if (reply instanceof CallError) {
      this.isDue = true;
      return;
    }
    const { history } = reply.body;
    const marks = await listGameMarks(db, contestId);
    if (!belongsTo(marks, history)) return;

    const ranked = new Set(marks.filter(({ isRanked }) => isRanked).map(({ id }) => id));
    const missing = history.filter(({ game_id }) => !ranked.has(game_id)).sort((a, b) => b.game_id - a.game_id);
    let isWhole = true;
    // The newest game comes first, and a newer one still interrupts a long backlog.
    for (const entry of missing) {
      if (stop.aborted || contestId !== this.contestId) return;
      isWhole = (await this.storeGame(contestId, entry)) && isWhole;
      if (this.isDue) return;
    }

    const { awaited } = this;
    const isListed =
      !awaited || history.some(({ game_id }) => game_id >= awaited.gameId) || ++awaited.attempts >= LISTING_ATTEMPTS;
    if (isListed && awaited === this.awaited) this.awaited = undefined;
    if (!isListed) this.isDue = true;
    else if (isWhole && history.length > 0) await auditStandings(this.context, contestId);
    this.isCollectingDue = true;
    this.collecting ??= this.collect();
  }

  private async storeGame(contestId: number, entry: Entry): Promise<boolean> {
    const { server, stop, calm, writes } = this.context;
    for (let attempt = 0; attempt < GAME_ATTEMPTS; attempt++) {
      await calm.wait();
      const reply = await server.call("game", stop, (client, options) => client.game(entry.game_id, options));
      if (reply instanceof CallError) continue;
      const { ranking, submit } = reply.body;
      const us = ranking.find(({ rank }) => rank === entry.rank);
      if ((us?.score ?? 0) !== entry.score) return false;

      const deadline = entry.start_at + server.link.scaled(TIMELINE.deadline);
      const outcome = {
        startAt: entry.start_at,
        results: ranking.map(({ user_id, rank, score }) => ({ player: user_id, rank, score })),
        stamps: submit.map(({ submit_at, score, is_best }) => ({
          stampedAt: submit_at,
          time: submit_at - entry.start_at,
          margin: deadline - submit_at,
          score,
          isBest: is_best,
        })),
      };
      this.report(entry, ranking.length, outcome.stamps.find(({ isBest }) => isBest)?.margin);
      writes.push({
        run: async (db) => {
          // No route says who we are, but the history gives our rank, and the ranking says who has it.
          if (us && (await findContest(db, contestId))?.player !== us.user_id)
            await reviseContest(db, contestId, { player: us.user_id });
          await saveOutcome(db, { contestId, gameId: entry.game_id }, outcome);
        },
      });
      await writes.flush();
      return true;
    }
    return false;
  }

  private report({ game_id, rank, score }: Entry, numPlayers: number, margin: number | undefined): void {
    const { journal } = this.context;
    if (rank > 0) {
      const timing = margin === undefined ? "" : `, ${(margin / 1000).toFixed(2)} s before the deadline`;
      journal.log(`game ${game_id}: score ${score}, rank ${rank} of ${numPlayers}${timing}`);
    } else if (game_id === this.awaited?.gameId) {
      journal.log(`game ${game_id}: missed, none of our plans counted`);
    }
  }
}

/** The server may have restarted since the contest was chosen. Then its history is another contest's. */
function belongsTo(marks: readonly GameMark[], history: readonly Entry[]): boolean {
  const lastSeen = marks.at(-1)?.id ?? 0;
  return sharesHistory(marks, history) ?? history.every(({ game_id }) => game_id <= lastSeen);
}
