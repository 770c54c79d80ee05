import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

function onPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

const published = process.env.CONTEST_DATA ?? fileURLToPath(new URL("../../shared/data/contest", import.meta.url));

/** The folder of KLab's published `ranking.tsv` and `result.tsv`, which this repository does not carry. */
export const contestData = existsSync(published) ? published : undefined;

export const chromium = process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome");

/** Vitest's global setup: says what this machine makes the tests skip. */
export function setup() {
  if (!chromium && process.env.REQUIRE_BROWSER) throw new Error("Chromium is required, but is not on the PATH");
  return () => {
    if (!chromium) console.warn("Skipped the browser tests: no Chromium on the PATH or in CHROMIUM.");
    if (!contestData) console.warn("Skipped the real contest's standings: set CONTEST_DATA to KLab's results folder.");
  };
}
