import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

const folders = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A path in a new empty folder, which goes when the test file ends. With no name, the folder itself. */
export function scratch(name = "") {
  folders.push(mkdtempSync(join(tmpdir(), "slalom-test-")));
  return join(folders.at(-1), name);
}
