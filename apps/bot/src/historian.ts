/** Keeps the stored history whole, in the background: every game's results, our stamps, and the plans worth keeping. */
import { type GameMark, listGameMarks, reviseContest, saveOutcome } from "@slalom/db";
import { type Body, CallError } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import { auditStandings } from "./audit";
import { Chore } from "./chore";
import { collectPlans } from "./collect-plans";
import type { Context } from "./context";
import { sharesHistory } from "./same-run";

type Entry = Body<"history">["history"][number];

/** A game is listed about 30 ms after its deadline, 1.5 s after it when some plan's scoring failed, and never if nobody played. */
const LISTING_ATTEMPTS = 3;

export class Historian {
  private contestId: number | undefined;
  /** The game that has just ended, while the history has yet to list it. */
  private awaited: { gameId: number; attempts: number } | undefined;
  private readonly results: Chore;
  /** Plans have a route of their own, so fetching them goes on beside the results. */
  private readonly plans: Chore;

  constructor(private readonly context: Context) {
    this.results = new Chore(context, () => this.fetchResults());
    this.plans = new Chore(context, () => this.fetchPlans());
  }

  /** Says which contest the server's current run is. */
  follow(contestId: number): void {
    if (contestId === this.contestId) return;
    this.contestId = contestId;
    this.results.request();
  }

  /** Fetches a game that has just ended, and whatever else is missing. */
  catchUp(gameId: number): void {
    this.awaited = { gameId, attempts: 0 };
    this.results.request();
  }

  /** Resolves when there is nothing left to fetch, or the bot has stopped. */
  async idle(): Promise<void> {
    while (this.results.running || this.plans.running) await Promise.all([this.results.running, this.plans.running]);
  }

  private async fetchResults(): Promise<"done" | "unfinished"> {
    const { contestId, awaited, context } = this;
    if (contestId === undefined) return "done";
    const reply = await context.server.callWhenCalm("history", (client, options) => client.history(options));
    if (reply instanceof CallError) return "unfinished";
    const { history } = reply.body;
    const marks = await listGameMarks(context.db, contestId);
    if (!belongsTo(marks, history)) return "done";

    const ranked = new Set(marks.filter(({ isRanked }) => isRanked).map(({ id }) => id));
    let isWhole = true;
    // The newest game comes first, and a newer one interrupts a long backlog.
    for (const entry of history.filter(({ game_id }) => !ranked.has(game_id)).sort((a, b) => b.game_id - a.game_id)) {
      isWhole = (await this.storeGame(contestId, entry)) && isWhole;
      this.plans.request();
      if (this.results.isDue || context.stop.aborted) return "unfinished";
    }
    this.plans.request();

    const isListed =
      !awaited || history.some(({ game_id }) => game_id >= awaited.gameId) || ++awaited.attempts >= LISTING_ATTEMPTS;
    if (!isWhole || !isListed) return "unfinished";
    if (history.length > 0) await auditStandings(context, contestId);
    return "done";
  }

  private async fetchPlans(): Promise<"done" | "unfinished"> {
    const { contestId, context } = this;
    if (contestId === undefined) return "done";
    const marks = await listGameMarks(context.db, contestId);
    let isWhole = true;
    for (const { id } of marks.filter(({ isRanked, isDetailed }) => isRanked && !isDetailed).reverse()) {
      isWhole = (await collectPlans(context, { contestId, gameId: id })) && isWhole;
      if (this.plans.isDue || context.stop.aborted) return "unfinished";
    }
    return isWhole ? "done" : "unfinished";
  }

  /** Returns whether that worked. */
  private async storeGame(contestId: number, entry: Entry): Promise<boolean> {
    const { server, writes } = this.context;
    const reply = await server.callWhenCalm("game", (client, options) => client.game(entry.game_id, options));
    if (reply instanceof CallError) return false;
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
        if (us) await reviseContest(db, contestId, { player: us.user_id });
        await saveOutcome(db, { contestId, gameId: entry.game_id }, outcome);
      },
    });
    await writes.flush();
    return true;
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
