import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { EXIT_BAD_INPUT, logWithTime } from "./terminal";

/** A child that has lived this long is restarted at once. One that keeps dying sooner waits longer each time. */
const HEALTHY_MS = 5000;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5000;
/** The bot takes up to 2 s to stop. */
const KILL_AFTER_MS = 4000;

/** Tells the supervisor, if this process has one, that it is ready. */
export function announceReady(): void {
  if (process.connected) process.send?.("ready");
}

/** Keeps one `slalom` command running in a process of its own. */
export class Supervisor {
  /** Resolves once the child is gone for good: because it was stopped, or because it refused its input. */
  readonly done: Promise<"stopped" | "refused">;
  /** Resolves once the child has said that it is ready, or is gone for good. */
  readonly ready: Promise<unknown>;
  private onReady: (() => void) | undefined;
  private child: ChildProcess | undefined;
  private readonly stopping = new AbortController();

  constructor(
    private readonly args: readonly string[],
    private readonly env: NodeJS.ProcessEnv,
  ) {
    const announced = new Promise<void>((resolve) => {
      this.onReady = resolve;
    });
    this.done = this.keepRunning();
    this.ready = Promise.race([announced, this.done]);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    // A child takes the loss of its channel as the order to stop, which unlike a signal also works on Windows.
    if (this.child?.connected) this.child.disconnect();
    const timer = setTimeout(() => this.child?.kill("SIGKILL"), KILL_AFTER_MS);
    await this.done;
    clearTimeout(timer);
  }

  private async keepRunning(): Promise<"stopped" | "refused"> {
    const { signal } = this.stopping;
    for (let pause = 0; !signal.aborted; ) {
      const startedAt = performance.now();
      // In a process group of its own, so that Ctrl-C reaches only us, and the arena outlives the bot's last plan.
      this.child = fork(process.argv[1] ?? "", this.args, { env: this.env, detached: process.platform !== "win32" });
      this.child.once("message", () => this.onReady?.());
      const [code, killedBy] = await once(this.child, "exit");
      if (signal.aborted) break;
      if (code === EXIT_BAD_INPUT) return "refused";

      logWithTime(`the ${this.args[0]} process ended with ${killedBy ?? `code ${code}`}: restarting it`);
      if (performance.now() - startedAt > HEALTHY_MS) pause = 0;
      await sleep(pause, undefined, { signal }).catch(() => {});
      pause = Math.min(LONGEST_PAUSE_MS, 2 * pause + FIRST_PAUSE_MS);
    }
    return "stopped";
  }
}
