/** A read-only database is read through a private copy. So it can be migrated, and SQLite needs no files beside it. */
import { accessSync, chmodSync, constants, copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** Root may write to anything, so the permissions are looked at too. */
export function isReadOnly(file: string): boolean {
  if (!existsSync(file)) return false;
  try {
    for (const path of [file, dirname(file)]) accessSync(path, constants.W_OK);
    return (statSync(file).mode & 0o222) === 0;
  } catch {
    return true;
  }
}

/** The copy is deleted when the process exits. */
export function copyToTemporaryFile(file: string): string {
  const folder = mkdtempSync(join(tmpdir(), "slalom-read-only-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const copy = join(folder, "copy.db");
  for (const suffix of ["", "-wal"].filter((each) => existsSync(file + each))) {
    copyFileSync(file + suffix, copy + suffix, constants.COPYFILE_FICLONE);
    chmodSync(copy + suffix, 0o600);
  }
  return copy;
}
