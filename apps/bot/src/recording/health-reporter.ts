import { HEARTBEAT_MS, type Heartbeat, saveHeartbeat } from "@slalom/db";
import type { Clock } from "@slalom/protocol";
import type { WriteQueue } from "./write-queue";

/** Where the bot's health goes, besides the database. Neither may wait or throw. */
export interface Monitoring {
  readonly publish: (heartbeat: Heartbeat) => void;
  readonly alert: (line: string) => void;
  /** The process that a user should stop. */
  readonly pid: number;
}

export interface ReporterOptions extends Monitoring {
  readonly clock: Clock;
  readonly writes: WriteQueue;
  /** The parts of a heartbeat that others keep. */
  readonly describe: () => Pick<
    Heartbeat,
    "planner" | "planners" | "policy" | "activity" | "version" | "latency" | "contestId"
  >;
}

/** A shorter lock, such as a small import's, is no trouble. */
const WRITE_FAILURE_MS = 3000;

/** Sends the heartbeat, and an alert whenever a kind of trouble begins or ends. */
export class HealthReporter {
  private writeError: string | null = null;
  private serverError: string | null = null;
  private missedGames = 0;

  constructor(private readonly options: ReporterOptions) {}

  async beatUntil(stop: AbortSignal): Promise<void> {
    const { clock } = this.options;
    while (!stop.aborted) {
      this.beat();
      await clock.sleepUntil(clock.now() + HEARTBEAT_MS, stop);
    }
  }

  beat(stopReason: string | null = null): void {
    const { clock, writes, describe, publish, pid } = this.options;
    this.checkWrites();
    const { writeError, serverError, missedGames } = this;
    const heartbeat: Heartbeat = {
      diagnosis: null,
      ...describe(),
      ...{ writeError, serverError, missedGames, stopReason, pid },
      ...(stopReason !== null && { activity: "stopped" }),
      at: clock.wall(),
      isStopped: stopReason !== null,
      backlog: writes.backlog,
    };
    publish(heartbeat);
    // While no game is on, this write is what finds out whether the database works.
    writes.push({ key: "heartbeat", run: (db) => saveHeartbeat(db, heartbeat) });
  }

  setServerError(cause: string | null): void {
    if (cause && !this.serverError) this.options.alert(`The server is failing, and the bot keeps trying: ${cause}.`);
    if (!cause && this.serverError) this.options.alert("Recovered: the server answers again.");
    this.serverError = cause;
  }

  gameMissed(gameId: number): void {
    if (this.missedGames++ === 0) this.options.alert(`Game ${gameId} was missed.`);
  }

  gamePlayed(gameId: number): void {
    const missed = this.missedGames === 1 ? "one" : this.missedGames;
    if (this.missedGames > 0) this.options.alert(`Recovered: the bot played game ${gameId}, after missing ${missed}.`);
    this.missedGames = 0;
  }

  private checkWrites(): void {
    const { clock, writes, alert } = this.options;
    const cause =
      writes.failure && clock.now() - writes.failure.since >= WRITE_FAILURE_MS ? writes.failure.cause : null;
    if (cause && !this.writeError)
      alert(`The database cannot be written: ${cause}. The bot plays on, and keeps its records.`);
    if (!cause && this.writeError) alert("Recovered: the database can be written again.");
    this.writeError = cause;
  }
}
