/** Checks the database for damage and backs it up, just after a game's deadline, when the next one is furthest away. */
import { checkDatabase, describeDbError, describeRecovery, isDamageError, makeAutomaticBackup } from "@slalom/db";
import type { Clock } from "@slalom/runtime";

/** Ten minutes of the official contest. */
const GAMES_PER_BACKUP = 30;
/** The work grows with the database, so each pause is at least this many times as long as the work before it. */
const PAUSE_FACTOR = 50;

interface Listener {
  warn(message: string): void;
  damageChanged(damage: { cause: string; recovery: string } | null): void;
}

export class Maintenance {
  /** The first backup follows the first game. */
  private gamesUntilBackup = 1;
  private pausedUntil = -Infinity;

  constructor(
    private readonly dbFile: string,
    private readonly clock: Clock,
    private readonly monitor: Listener,
  ) {}

  async afterGame(): Promise<void> {
    const { clock, dbFile } = this;
    this.gamesUntilBackup--;
    if (clock.now() < this.pausedUntil) return;
    const startedAt = clock.now();
    const isBackupDue = this.gamesUntilBackup <= 0;
    this.pausedUntil = Infinity;
    try {
      await checkDatabase(dbFile);
      this.monitor.damageChanged(null);
      if (isBackupDue) await makeAutomaticBackup(dbFile, clock.wall());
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
