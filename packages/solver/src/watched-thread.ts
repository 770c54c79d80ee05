import { createInterface } from "node:readline";
import { Worker } from "node:worker_threads";
import { describeError } from "@slalom/runtime";
import { hideSecrets } from "@slalom/runtime/secrets";
import { type Assignment, type ProgramJob, type Report, readTimeLeft, type TargetRequest } from "./thread-messages";

/**
 * How many checks in a row may find no heartbeat, before a busy thread is passed over, and before it has hung. Loading its
 * code can take far longer on a busy machine, where a background thread may also wait that long for a core. Checks are
 * counted, so a process that was suspended is safe.
 */
const SILENT_CHECKS = { quiet: 2, hung: 8, starved: 60 };
const CHECK_MS = 250;
/** Planners keep little on the JavaScript heap, and tight limits make V8 collect it before it grows. */
const resourceLimits = { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 128 };

export interface ThreadOptions {
  /** Runs the built-in planners at the lowest priority, where the system allows that. */
  readonly isBackground?: boolean;
  /** Gets the lines that a built-in planner prints. They go to standard error by default. */
  readonly onOutput?: (line: string) => void;
}

type Request = Assignment | TargetRequest | ProgramJob;
/** If the thread died, `crash` says why, and `wasQueued` whether an earlier call was still open then, and is to blame. */
type Ending = Partial<Report & { crash: string; wasQueued: boolean }>;

/** A worker thread whose calls all end: with its answer, or with the cause when it crashes or hangs. */
export class WatchedThread {
  isAlive = true;
  readonly worker: Worker;
  private calls: { request: Request; onReport?(report: Report): void; end(ending: Ending): void }[] = [];
  /** One shared cell, which is 0 until the thread has loaded, and then counts up while the thread is well. */
  private readonly heartbeat = new Int32Array(new SharedArrayBuffer(4));
  private lastHeartbeat = 0;
  private silentChecks = 0;
  private readonly watchdog = setInterval(() => this.check(), CHECK_MS).unref();
  private readonly isBackground?: boolean;

  constructor(file: string, { isBackground, onOutput = console.error }: ThreadOptions) {
    this.isBackground = isBackground;
    const workerData = { heartbeat: this.heartbeat, isBackground };
    // Flags such as `--input-type` suit only the program that started us.
    this.worker = new Worker(file, { workerData, resourceLimits, execArgv: [], stdout: true, stderr: true });
    for (const input of [this.worker.stdout, this.worker.stderr])
      createInterface({ input }).on("line", (line) => onOutput(hideSecrets(line)));
    this.worker.on("error", (error) => this.close(hideSecrets(describeError(error))));
    this.worker.on("exit", (code) => this.close(`its thread exited with code ${code}`));
    this.worker.on("message", (report: Report) => {
      const call = this.calls.find(({ request }) => request.id === report.id);
      if (report.plan || report.stderr) return call?.onReport?.(report);
      this.calls = this.calls.filter((other) => other !== call);
      call?.end(report);
    });
  }

  get isBusy(): boolean {
    return this.calls.length > 0;
  }

  /** Whether it can take a call: the time of its earlier calls is up, and it shows no sign of hanging. */
  get isFree(): boolean {
    const isQuiet = this.isBusy && this.lastHeartbeat > 0 && this.silentChecks >= SILENT_CHECKS.quiet;
    return this.isAlive && !isQuiet && this.calls.every(({ request }) => readTimeLeft(request.deadline) <= 0);
  }

  call(request: Request, onReport?: (report: Report) => void): Promise<Ending> {
    this.worker.postMessage(request);
    return new Promise((end) => this.calls.push({ request, onReport, end }));
  }

  async close(crash?: string): Promise<void> {
    this.isAlive = false;
    clearInterval(this.watchdog);
    for (const [i, { end }] of this.calls.splice(0).entries()) end({ crash, wasQueued: i > 0 });
    await this.worker.terminate();
  }

  private check(): void {
    const heartbeat = Atomics.load(this.heartbeat, 0);
    this.silentChecks = this.isBusy && heartbeat === this.lastHeartbeat ? this.silentChecks + 1 : 0;
    this.lastHeartbeat = heartbeat;
    if (this.silentChecks >= SILENT_CHECKS[heartbeat === 0 || this.isBackground ? "starved" : "hung"])
      void this.close("it stopped responding");
  }
}
