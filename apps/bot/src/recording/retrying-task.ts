import type { Clock } from "@slalom/runtime";

export type TaskResult = "done" | "unfinished";

export interface TaskOptions {
  readonly clock: Clock;
  /** Told of an error that the work has thrown. The work is then tried again. */
  readonly onError: (error: unknown) => void;
  readonly retryMs: () => number;
  readonly signal: AbortSignal;
}

/** Background work that runs when asked, never twice at once, and again until it says that it is done. */
export class RetryingTask {
  /** Whether the work has been requested again since it last began. Long work should then return, so that it restarts. */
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
    const { clock, onError, retryMs, signal } = this.options;
    do {
      this.isDue = false;
      const result = await this.work().catch(onError);
      if (result === "done" || this.isDue) continue;
      await clock.sleepUntil(clock.now() + retryMs(), signal);
      this.isDue = true;
    } while (this.isDue && !signal.aborted);
    this.running = undefined;
  }
}
