import { Worker } from "node:worker_threads";
import { describeError } from "@slalom/runtime";
import type { Assignment, Report, ThreadSetup } from "./thread-messages";

/** A busy thread has hung once this many checks in a row find no heartbeat. Checks are counted, so a suspended process is safe. */
const SILENT_CHECKS = 8;
/** Loading the code can take far longer on a busy machine. */
const START_UP_CHECKS = 60;
const CHECK_MS = 250;
/** A planner that fails this often on one game will go on failing. */
const MAX_FAILURES = 3;
/** Planners keep little on the JavaScript heap, and tight limits make V8 collect it before it grows. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 128 };

export interface ThreadOptions {
  readonly file: string;
  readonly isBackground: boolean;
  readonly onReport: (report: Report) => void;
  readonly onFailure: (cause: string) => void;
}

/** A planner thread that is replaced when it crashes or hangs. Its replacement takes up the assignment. */
export class SupervisedThread {
  private worker: Worker | undefined;
  private assignment: Assignment | undefined;
  private failures = 0;
  private readonly heartbeat = new Int32Array(new SharedArrayBuffer(4));
  private lastHeartbeat = 0;
  private silentChecks = 0;
  private readonly watchdog = setInterval(() => this.check(), CHECK_MS).unref();

  constructor(private readonly options: ThreadOptions) {
    this.worker = this.spawn();
  }

  assign(assignment: Assignment): void {
    this.assignment = assignment;
    this.failures = 0;
    this.silentChecks = 0;
    this.worker ??= this.spawn();
    this.worker.postMessage(assignment);
  }

  async close(): Promise<void> {
    clearInterval(this.watchdog);
    await this.terminate();
  }

  private check(): void {
    const heartbeat = Atomics.load(this.heartbeat, 0);
    this.silentChecks = this.assignment && heartbeat === this.lastHeartbeat ? this.silentChecks + 1 : 0;
    this.lastHeartbeat = heartbeat;
    if (this.silentChecks >= (heartbeat === 0 ? START_UP_CHECKS : SILENT_CHECKS)) this.replace("it stopped responding");
  }

  private spawn(): Worker {
    Atomics.store(this.heartbeat, 0, 0);
    this.lastHeartbeat = 0;
    this.silentChecks = 0;
    const { file, isBackground, onReport } = this.options;
    const workerData: ThreadSetup = { heartbeat: this.heartbeat, isBackground };
    const worker = new Worker(file, { workerData, resourceLimits: RESOURCE_LIMITS });
    const fail = (cause: string): void => {
      if (this.worker === worker) this.replace(cause);
    };
    worker.on("error", (error) => fail(describeError(error)));
    worker.on("exit", (code) => fail(`it exited with code ${code}`));
    worker.on("message", (report: Report) => {
      if (!report.plan && report.id === this.assignment?.id) this.assignment = undefined;
      onReport(report);
    });
    return worker;
  }

  private replace(cause: string): void {
    void this.terminate();
    this.options.onFailure(cause);
    const { assignment } = this;
    if (!assignment) return;
    if (++this.failures < MAX_FAILURES) {
      this.worker = this.spawn();
      this.worker.postMessage({ ...assignment, seed: assignment.seed + this.failures });
    } else {
      this.assignment = undefined;
      this.options.onReport({ id: assignment.id });
    }
  }

  private async terminate(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }
}
