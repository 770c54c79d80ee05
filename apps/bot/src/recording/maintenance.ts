/** Checks the database for damage and backs it up, just after a game's deadline, when the next one is furthest away. */
import { checkDatabase, describeDbError, describeRecovery, isDamageError, makeAutomaticBackup } from "@slalom/db";
import type { GameReport, Log } from "../contracts";
import type { Recording } from "./recording";

/** Ten minutes of the official contest. */
const GAMES_PER_BACKUP = 30;
/** The work grows with the database, so each pause is at least this many times as long as the work before it. */
const PAUSE_FACTOR = 50;
/** The work waits this long after a game's end, so that the game's result is stored first. */
const DELAY_MS = 1500;
/** A game whose deadline is longer ago than this comes from a backlog, and another deadline may be near. */
const RECENT_MS = 4000;

type Context = Pick<Recording, "clock" | "monitor" | "signal"> & { readonly dbFile: string };

/** Returns a function to call as each game ends. The first backup follows the first game. */
export function makeMaintenance({ dbFile, clock, monitor, signal }: Context): (game: GameReport) => Promise<void> {
  let gamesUntilBackup = 1;
  let pausedUntil = -Infinity;
  return async ({ deadline, timeScale }) => {
    if (!deadline || clock.wall() - deadline.wall > RECENT_MS) return;
    await clock.sleepUntil(clock.now() + timeScale * DELAY_MS, signal);
    const isBackupDue = --gamesUntilBackup <= 0;
    const startedAt = clock.now();
    if (signal.aborted || startedAt < pausedUntil) return;
    pausedUntil = Infinity;
    try {
      await checkDatabase(dbFile);
      monitor.endProblem("damaged-database", "the database has passed its check");
      if (isBackupDue) await makeAutomaticBackup(dbFile, clock.wall());
    } catch (error) {
      if (isDamageError(error)) reportDamage(monitor, dbFile, error);
      else if (isBackupDue) monitor.warn(`no automatic backup could be made: ${describeDbError(error)}`);
    }
    if (isBackupDue) gamesUntilBackup = GAMES_PER_BACKUP;
    pausedUntil = clock.now() + PAUSE_FACTOR * (clock.now() - startedAt);
  };
}

export function reportDamage(monitor: Log, dbFile: string, error: unknown): void {
  monitor.beginProblem("damaged-database", { detail: describeDbError(error), remedy: describeRecovery(dbFile) });
}
