/** Work that runs when asked, and never twice at once. Requests that come while it runs make it run once more. */
export class BackgroundTask {
  /** Whether the work has been requested since it last began. Long work should then return, so that it restarts. */
  isDue = false;
  running: Promise<void> | undefined;

  constructor(private readonly work: () => Promise<unknown>) {}

  request(): void {
    this.isDue = true;
    this.running ??= this.run();
  }

  private async run(): Promise<void> {
    while (this.isDue) {
      // The caller may be the game loop, which does none of this work.
      await Promise.resolve();
      this.isDue = false;
      await this.work();
    }
    this.running = undefined;
  }
}
