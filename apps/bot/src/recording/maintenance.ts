/** Checks the database for damage and backs it up, just after a game's deadline, when the next one is furthest away. */
import { checkIntegrity, describeDbError, describeRecovery, isDamageError, makeAutomaticBackup } from "@slalom/db";
import type { Clock } from "@slalom/protocol";
import type { RecorderListener } from "../contracts";

/** Ten minutes of the official contest. */
const GAMES_PER_BACKUP = 30;
/** The work grows with the database, so each pause is at least this many times as long as the work before it. */
const PAUSE_FACTOR = 50;

export class Maintenance {
  /** The first backup follows the first game. */
  private gamesUntilBackup = 1;
  private pausedUntil = -Infinity;

  constructor(
    private readonly dbFile: string,
    private readonly clock: Clock,
    private readonly monitor: Pick<RecorderListener, "warn" | "damageChanged">,
  ) {}

  async afterGame(): Promise<void> {
    const { clock, dbFile } = this;
    this.gamesUntilBackup--;
    if (clock.now() < this.pausedUntil) return;
    const startedAt = clock.now();
    const isBackupDue = this.gamesUntilBackup <= 0;
    this.pausedUntil = Infinity;
    try {
      // A backup is checked before it is kept, so it needs no check of its own.
      await (isBackupDue ? makeAutomaticBackup(dbFile, clock.wall()) : checkIntegrity(dbFile));
      this.monitor.damageChanged(null);
    } catch (error) {
      if (isDamageError(error)) this.reportDamage(error);
      else if (isBackupDue) this.monitor.warn(`no automatic backup could be made: ${describeDbError(error)}`);
    }
    if (isBackupDue) this.gamesUntilBackup = GAMES_PER_BACKUP;
    this.pausedUntil = clock.now() + PAUSE_FACTOR * (clock.now() - startedAt);
  }

  reportDamage(error: unknown): void {
    this.monitor.damageChanged({ cause: describeDbError(error), recovery: describeRecovery(this.dbFile) });
  }
}
