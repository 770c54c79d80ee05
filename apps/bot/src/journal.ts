import { saveIncident } from "@slalom/db";
import type { Clock } from "@slalom/protocol";
import type { WriteQueue } from "./write-queue";

/** The same warning is given at most this often, so that an outage does not bury the log. */
const REPEAT_MS = 30_000;
const MAX_REMEMBERED = 200;

/** The bot's voice: the log, and for warnings the dashboard too. */
export class Journal {
  /** What the bot is doing, in a few words, for its heartbeat. */
  activity = "starting";
  private readonly warned = new Map<string, { at: number; repeats: number }>();

  constructor(
    readonly log: (line: string) => void,
    private readonly clock: Clock,
    private readonly writes: WriteQueue,
  ) {}

  /** Sets the activity, and logs it if it is new. */
  announce(activity: string): void {
    if (activity !== this.activity) this.log(activity);
    this.activity = activity;
  }

  warn(warning: string): void {
    const last = this.warned.get(warning);
    if (last && this.clock.now() - last.at < REPEAT_MS) {
      last.repeats++;
      return;
    }
    if (this.warned.size >= MAX_REMEMBERED) this.warned.clear();
    this.warned.set(warning, { at: this.clock.now(), repeats: 0 });

    const incident = {
      at: this.clock.wall(),
      message: last?.repeats ? `${warning} (and ${last.repeats} more times)` : warning,
    };
    this.log(`warning: ${incident.message}`);
    this.writes.push({ run: (db) => saveIncident(db, incident) });
  }
}
