import type { Clock } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import { type GameReport, NOT_RUNNING } from "../contracts";
import type { Problems } from "./problems";

const PAUSED = "The team had paused the bot.";

/** Knows why the bot may have no result in each game, and reports each game without a score once. Results come in any order. */
export class MissedGames {
  /** For the games since the bot started. `isExpected` lasts until the game's result is known. */
  private readonly games = new Map<number, { cause: string; isExpected: boolean }>();
  private last: GameReport | undefined;
  private lastScoredId = 0;
  private lastMissedId = 0;
  private numInARow = 0;
  private readonly startedAt: number;

  /** Results are looked up only `backfill` games back. */
  constructor(
    private readonly backfill: number,
    private readonly problems: Problems,
    private readonly log: (line: string) => void,
    private readonly clock: Clock,
  ) {
    this.startedAt = clock.wall();
  }

  gameChanged(report: GameReport): void {
    const { gameId, isPaused, absenceCause } = report;
    const { games, last } = this;
    this.last = report;
    if (last && gameId < last.gameId) {
      // The server has begun a new run.
      games.clear();
      this.lastScoredId = 0;
      this.lastMissedId = 0;
    }
    const oldestId = gameId - this.backfill - 1;
    for (let id = Math.max(last ? last.gameId + 1 : this.findFirstSinceStart(report), oldestId); id < gameId; id++)
      games.set(id, { cause: isPaused ? PAUSED : absenceCause, isExpected: last !== undefined && !isPaused });
    // The game that the bot joins may be nearly over, so a miss there is no trouble.
    const isExpected = games.get(gameId)?.isExpected ?? (last !== undefined && !isPaused);
    games.set(gameId, { cause: explainReport(report), isExpected });
    for (const id of games.keys()) {
      if (id >= oldestId) break;
      games.delete(id);
    }
  }

  explain(gameId: number): string {
    return this.games.get(gameId)?.cause ?? NOT_RUNNING;
  }

  resultKnown(gameId: number, score: number | null): void {
    const game = this.games.get(gameId);
    if (score) {
      this.lastScoredId = Math.max(this.lastScoredId, gameId);
    } else if (game?.isExpected) {
      this.lastMissedId = Math.max(this.lastMissedId, gameId);
      this.numInARow++;
      if (score === null) this.log(`game ${gameId}: missed. ${game.cause}`);
      const outcome = score === null ? `game ${gameId} was missed. ${game.cause}` : `game ${gameId} scored 0.`;
      const streak = this.numInARow > 1 ? ` That makes ${this.numInARow} games in a row with no score.` : "";
      this.problems.begin("missing-games", { detail: outcome + streak });
    }
    if (game) game.isExpected = false;
    if (this.lastScoredId < Math.max(1, this.lastMissedId)) return;
    const streak = this.numInARow > 1 ? `, after ${this.numInARow} games with no score` : "";
    this.problems.end("missing-games", `the bot scored in game ${this.lastScoredId}${streak}`);
    this.numInARow = 0;
  }

  /** The first game whose deadline came after the bot started. The bot may have called the server in vain since then. */
  private findFirstSinceStart({ gameId, deadline, timeScale }: GameReport): number {
    const elapsed = (deadline?.wall ?? this.clock.wall()) - this.startedAt;
    return gameId - Math.floor(elapsed / (timeScale * TIMELINE.period));
  }
}

function explainReport({ isPaused, submissions, absenceCause }: GameReport): string {
  const answers = submissions.map(({ answer }) => answer);
  const error = submissions.findLast(({ error }) => error)?.error;
  if (isPaused) return PAUSED;
  if (answers.includes("accepted")) return "The server accepted a plan, but left it out of the ranking.";
  if (answers.includes("refused")) return "The server refused the plan as late.";
  return error ? `No plan reached the server: ${error}.` : absenceCause;
}
