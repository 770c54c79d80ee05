/** The player's only way to the outside. Nothing here waits, so a stuck log or database cannot delay a plan. */
import type { SentPlan } from "@slalom/db";
import type { GameReport, Log, PlayListener } from "../contracts";
import { TaskQueue } from "../task-queue";

/** A game leaves one report and a few lines in the queue, so this is enough for an hour or more. */
const CAPACITY = 1000;

export interface GameReporter {
  update(change: Partial<GameReport>): void;
  /** Called once as a plan is sent, and again with the server's answer. */
  planSent(sent: SentPlan): void;
}

export class Reporter implements Log {
  activity = "starting";
  private readonly queue = new TaskQueue(CAPACITY);
  private serial = 0;

  constructor(private readonly listener: PlayListener) {}

  /** A later message with the same key replaces one that has not been delivered yet. */
  send(message: (listener: PlayListener) => unknown, key?: unknown): void {
    this.queue.push(() => message(this.listener), key);
  }

  info(line: string): void {
    this.send((listener) => listener.info(line));
  }

  warn(line: string): void {
    this.send((listener) => listener.warn(line));
  }

  /** Logs the activity, if it is a new one. */
  announce(activity: string): void {
    if (activity !== this.activity) this.info(activity);
    this.activity = activity;
  }

  openGame(opening: Omit<GameReport, "serial" | "submissions">): GameReporter {
    let report: GameReport = { ...opening, serial: ++this.serial, submissions: [] };
    const update = (change: Partial<GameReport>): void => {
      report = { ...report, ...change };
      this.send((listener) => listener.gameChanged(report), report.serial);
    };
    update({});
    return {
      update,
      planSent: (sent) => update({ submissions: [...report.submissions.filter(({ id }) => id !== sent.id), sent] }),
    };
  }

  flush(): Promise<void> {
    return this.queue.flush();
  }
}
