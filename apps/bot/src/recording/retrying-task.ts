import { describeDbError } from "@slalom/db";
import type { Clock } from "@slalom/protocol";
import type { BotLogger } from "../logger";

export type TaskResult = "done" | "unfinished";

export interface TaskOptions {
  readonly clock: Clock;
  readonly logger: BotLogger;
  readonly retryMs: () => number;
  readonly signal: AbortSignal;
}

/** Background work that runs when asked, never twice at once, and again until it says that it is done. */
export class RetryingTask {
  /** Whether it has been asked for since it last began. Long work should give way then, and begin anew. */
  isDue = false;
  running: Promise<void> | undefined;

  constructor(
    private readonly options: TaskOptions,
    private readonly work: () => Promise<TaskResult>,
  ) {}

  request(): void {
    this.isDue = true;
    this.running ??= this.run();
  }

  private async run(): Promise<void> {
    const { clock, logger, retryMs, signal } = this.options;
    do {
      this.isDue = false;
      // Nothing that goes wrong in the background may end the bot.
      const result = await this.work().catch((error: unknown) =>
        logger.warn(`the history could not be updated: ${describeDbError(error)}`),
      );
      if (result === "done" || this.isDue) continue;
      await clock.sleepUntil(clock.now() + retryMs(), signal);
      this.isDue = true;
    } while (this.isDue && !signal.aborted);
    this.running = undefined;
  }
}
