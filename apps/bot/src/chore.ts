import { causeOfFailure } from "@slalom/db";
import type { Context } from "./context";

const RETRY_MS = 2000;

/** Background work that runs when asked, never twice at once, and again until it says that it is done. */
export class Chore {
  /** Whether it has been asked for since it last began. Long work should give way then, and begin anew. */
  isDue = false;
  running: Promise<void> | undefined;

  constructor(
    private readonly context: Context,
    private readonly work: () => Promise<"done" | "unfinished">,
  ) {}

  request(): void {
    this.isDue = true;
    this.running ??= this.run();
  }

  private async run(): Promise<void> {
    const { clock, server, stop, writes, journal } = this.context;
    do {
      this.isDue = false;
      await writes.flush();
      // Nothing that goes wrong in the background may end the bot.
      const outcome = await this.work().catch((error: unknown) =>
        journal.warn(`the history could not be read: ${causeOfFailure(error)}`),
      );
      if (outcome === "done" || this.isDue) continue;
      await clock.sleepUntil(clock.now() + server.link.scaled(RETRY_MS), stop);
      this.isDue = true;
    } while (this.isDue && !stop.aborted);
    this.running = undefined;
  }
}
