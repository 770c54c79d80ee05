/**
 * Checkpoints move committed writes from a database's `-wal` file into the database file.
 *
 * In the SQLite that libsql holds (3.45.1), a checkpoint that overlaps another connection's write can lose that write and
 * corrupt the file. This is the "WAL-reset bug", fixed in 3.51.3. SQLite's automatic checkpoint does not exclude writers,
 * and neither does a TRUNCATE checkpoint that fails to get the write lock. So automatic checkpoints are off, and each of
 * ours runs on a second connection while the first connection holds the write lock.
 */
import { statSync } from "node:fs";
import { Connection } from "./connection";

/** About the 1,000 pages at which SQLite would checkpoint by itself. */
export const CHECKPOINT_BYTES = 4 * 2 ** 20;
/** A checkpoint also follows this soon after a write, so that a plain copy of the database file lacks next to nothing. */
const DELAY_MS = 2000;

export class CheckpointingConnection extends Connection {
  private readonly second: Connection;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly path: string,
    busyTimeoutMs?: number,
  ) {
    super(path, busyTimeoutMs);
    // The first write after a checkpoint shrinks the `-wal` file, so the file's size tells when the next one is due.
    this.exec(`PRAGMA wal_autocheckpoint = 0; PRAGMA journal_size_limit = ${CHECKPOINT_BYTES / 2}`);
    // A power cut can then cost the last commits, but never the file, and no commit waits for the disk.
    this.exec("PRAGMA synchronous = NORMAL");
    this.second = new Connection(path, busyTimeoutMs);
  }

  override commit(): void {
    super.commit();
    this.timer ??= setTimeout(() => this.checkpointAbove(0), DELAY_MS).unref();
    this.checkpointAbove(CHECKPOINT_BYTES);
  }

  override close(): void {
    if (this.timer) this.checkpointAbove(0);
    clearTimeout(this.timer);
    this.second.close();
    super.close();
  }

  checkpointAbove(bytes: number): void {
    try {
      if (statSync(`${this.path}-wal`).size <= bytes) return;
      clearTimeout(this.timer);
      this.timer = undefined;
      this.exec("BEGIN IMMEDIATE");
      try {
        this.second.exec("PRAGMA wal_checkpoint(PASSIVE)");
      } finally {
        this.rollBack();
      }
    } catch {
      // The writes are safe in the `-wal` file, and the next write tries again.
    }
  }
}
