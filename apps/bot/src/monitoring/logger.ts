import type { Clock } from "@slalom/runtime";

/** The same warning is given at most this often, so that an outage does not bury the log. */
const REPEAT_MS = 30_000;
const MAX_REMEMBERED = 200;

/** Writes the log, and passes warnings on to be stored for the dashboard. */
export class BotLogger {
  private readonly warned = new Map<string, { at: number; repeats: number }>();

  constructor(
    readonly info: (line: string) => void,
    private readonly clock: Clock,
    private readonly onWarning: (message: string) => void,
  ) {}

  readonly warn = (warning: string): void => {
    const last = this.warned.get(warning);
    if (last && this.clock.now() - last.at < REPEAT_MS) {
      last.repeats++;
      return;
    }
    if (this.warned.size >= MAX_REMEMBERED) this.warned.clear();
    this.warned.set(warning, { at: this.clock.now(), repeats: 0 });

    const message = last?.repeats ? `${warning} (and ${last.repeats} more times)` : warning;
    this.info(`warning: ${message}`);
    this.onWarning(message);
  };
}
