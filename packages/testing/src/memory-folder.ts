import { accessSync, constants, mkdtempSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const IN_MEMORY = "/dev/shm";
const NEEDED_BYTES = 4 * 2 ** 30;

/**
 * Moves the temporary files of this process, and of all that it starts, into memory, since hundreds of new databases would
 * each wait for the disk. Not every system has such a folder, and a container's is small and runs no programs.
 */
export function setup(): () => void {
  let folder: string | undefined;
  try {
    const { bavail, bsize } = statfsSync(IN_MEMORY);
    folder = mkdtempSync(join(IN_MEMORY, "slalom-"));
    writeFileSync(join(folder, "program"), "", { mode: 0o700 });
    accessSync(join(folder, "program"), constants.X_OK);
    if (bavail * bsize >= NEEDED_BYTES) process.env.TMPDIR = folder;
  } catch {
    // The usual temporary folder serves.
  }
  return () => folder && rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
