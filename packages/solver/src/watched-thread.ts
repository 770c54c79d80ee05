import { createInterface } from "node:readline";
import { Worker } from "node:worker_threads";
import { describeError } from "@slalom/runtime";
import { hideSecrets } from "@slalom/runtime/secrets";
import type { Report, Request, ThreadSetup } from "./thread-messages";

/**
 * How many checks in a row may find no heartbeat, before a busy thread is passed over, and before it has hung. Loading its
 * code can take far longer on a busy machine. Checks are counted, so a process that was suspended is safe.
 */
const SILENT_CHECKS = { quiet: 2, hung: 8, loading: 60 };
const CHECK_MS = 250;
/** Planners keep little on the JavaScript heap, and tight limits make V8 collect it before it grows. */
const resourceLimits = { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 128 };

export interface Ending extends Omit<Report, "id"> {
  /** Why the thread died, if it did. */
  readonly crash?: string;
  /** Whether an earlier call was still open then, and is to blame. */
  readonly wasQueued?: boolean;
}

/** A worker thread whose calls all end: with its answer, or with the cause when it crashes or hangs. */
export class WatchedThread {
  isAlive = true;
  private readonly worker: Worker;
  private readonly calls = new Map<string, { onReport?(report: Report): void; end(ending: Ending): void }>();
  private readonly heartbeat = new Int32Array(new SharedArrayBuffer(4));
  private lastHeartbeat = 0;
  private silentChecks = 0;
  private readonly watchdog: NodeJS.Timeout;

  constructor(file: string, isBackground: boolean, onOutput: (line: string) => void) {
    const workerData: ThreadSetup = { heartbeat: this.heartbeat, isBackground };
    // Flags such as `--input-type` suit only the program that started us.
    this.worker = new Worker(file, { workerData, resourceLimits, execArgv: [], stdout: true, stderr: true });
    for (const input of [this.worker.stdout, this.worker.stderr])
      createInterface({ input }).on("line", (line) => onOutput(hideSecrets(line)));
    this.worker.on("error", (error) => this.close(hideSecrets(describeError(error))));
    this.worker.on("exit", (code) => this.close(`its thread exited with code ${code}`));
    this.worker.on("message", (report: Report) => {
      const call = this.calls.get(report.id);
      if (report.plan || report.stderr) return call?.onReport?.(report);
      this.calls.delete(report.id);
      call?.end(report);
    });
    this.watchdog = setInterval(() => this.check(), CHECK_MS).unref();
  }

  get isBusy(): boolean {
    return this.calls.size > 0;
  }

  get isQuiet(): boolean {
    return this.isBusy && this.lastHeartbeat > 0 && this.silentChecks >= SILENT_CHECKS.quiet;
  }

  call(request: Request, onReport?: (report: Report) => void): Promise<Ending> {
    if (!this.isAlive) return Promise.resolve({});
    this.send(request);
    return new Promise((end) => this.calls.set(request.id, { onReport, end }));
  }

  send(request: Request): void {
    this.worker.postMessage(request);
  }

  async close(crash?: string): Promise<void> {
    this.isAlive = false;
    clearInterval(this.watchdog);
    for (const [i, { end }] of [...this.calls.values()].entries()) end({ crash, wasQueued: i > 0 });
    this.calls.clear();
    await this.worker.terminate();
  }

  private check(): void {
    const heartbeat = Atomics.load(this.heartbeat, 0);
    this.silentChecks = this.isBusy && heartbeat === this.lastHeartbeat ? this.silentChecks + 1 : 0;
    this.lastHeartbeat = heartbeat;
    if (this.silentChecks >= SILENT_CHECKS[heartbeat === 0 ? "loading" : "hung"])
      void this.close("it stopped responding");
  }
}
