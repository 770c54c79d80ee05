import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const folders: string[] = [];

/** A path in a new empty folder, which is removed when the test file ends. With no name, the folder itself. */
export function scratch(name = ""): string {
  const folder = mkdtempSync(join(tmpdir(), "slalom-test-"));
  folders.push(folder);
  return join(folder, name);
}

export function removeScratchFolders(): void {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}
