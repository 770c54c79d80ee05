import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { describeError } from "@slalom/runtime";
import { COMMAND_FILE } from "../build-files";
import { logEvent } from "../output/background-log";
import { EXIT_BAD_INPUT } from "../output/terminal";
import type { ChildMessage, StopMessage } from "./messages";

export interface SupervisorOptions {
  readonly command: string;
  /** A list repeats its flag, and `true` gives it with no value. */
  readonly flags: Readonly<Record<string, string | number | true | undefined | readonly string[]>>;
  /** On top of our own environment. An empty value also overrides the one in `.env`. */
  readonly env: Readonly<Record<string, string>>;
  readonly onBeat?: () => void;
  readonly onNeedsPort?: () => void;
  /** Told how a child ended that is about to be restarted. */
  readonly onDeath?: (cause: string) => void;
}

/** A child that has lived this long is restarted at once. One that keeps dying sooner waits longer each time. */
const HEALTHY_MS = 5000;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5000;
/** The bot takes up to 2 s to stop, and a second more if an alert is waiting. */
const KILL_AFTER_MS = 4000;

/** Keeps one `slalom` command running in a process of its own, from the same build as this one. */
export class Supervisor {
  /** Resolves once the child is gone for good: because it was stopped, or refused its input without ever being ready. */
  readonly done: Promise<"stopped" | "refused">;
  /** Resolves once the child has said that it is ready, or is gone for good. */
  readonly ready: Promise<unknown>;
  /** Resolves with the first heartbeat of any child. */
  readonly firstBeat: Promise<unknown>;
  private readonly hasBeaten = new AbortController();
  private readonly becameReady = new AbortController();
  private readonly stopping = new AbortController();
  private child: ChildProcess | undefined;

  constructor(private readonly options: SupervisorOptions) {
    this.firstBeat = once(this.hasBeaten.signal, "abort");
    this.done = this.keepRunning();
    this.ready = Promise.race([once(this.becameReady.signal, "abort"), this.done]);
  }

  async stop(stopReason: string): Promise<void> {
    this.stopping.abort();
    this.child?.send({ stopReason } satisfies StopMessage, () => {});
    const timer = setTimeout(() => this.kill(), KILL_AFTER_MS);
    await this.done;
    clearTimeout(timer);
  }

  /** Unless it is being stopped, the child is then restarted. */
  kill(): void {
    this.child?.kill("SIGKILL");
  }

  private async keepRunning(): Promise<"stopped" | "refused"> {
    const { signal } = this.stopping;
    for (let pause = 0; !signal.aborted; pause = Math.min(LONGEST_PAUSE_MS, 2 * pause + FIRST_PAUSE_MS)) {
      const startedAt = performance.now();
      const [code, killedBy] = await this.runOnce().catch((error: unknown) => [null, describeError(error)]);
      if (signal.aborted) break;
      if (code === EXIT_BAD_INPUT && !this.becameReady.signal.aborted) return "refused";

      const cause = `the ${this.options.command} process ended with ${killedBy ?? `code ${code}`}`;
      logEvent(`${cause}: restarting it`);
      this.options.onDeath?.(cause);
      if (performance.now() - startedAt > HEALTHY_MS) pause = 0;
      await sleep(pause, undefined, { signal }).catch(() => {});
    }
    return "stopped";
  }

  private async runOnce(): Promise<unknown[]> {
    const { command, flags, env, onBeat, onNeedsPort } = this.options;
    const args = Object.entries(flags).flatMap(([name, values = []]) =>
      [values].flat().map((value) => (value === true ? `--${name}` : `--${name}=${value}`)),
    );
    // In a process group of its own, so that Ctrl-C reaches only us, and the arena outlives the bot's last plan. On
    // Windows that would give each child a console window.
    const detached = process.platform !== "win32";
    const SLALOM_RESTARTED = this.becameReady.signal.aborted ? "1" : "";
    this.child = fork(COMMAND_FILE, [command, ...args], {
      env: { ...process.env, ...env, SLALOM_RESTARTED },
      detached,
    });
    this.child.on("message", (message: ChildMessage) => {
      if (message === "ready") this.becameReady.abort();
      if (message === "beat") {
        this.hasBeaten.abort();
        onBeat?.();
      }
      if (message === "needs-port") onNeedsPort?.();
    });
    return once(this.child, "exit");
  }
}
