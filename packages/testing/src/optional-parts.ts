import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

function onPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** The folder of KLab's published `ranking.tsv` and `result.tsv`, which this repository does not carry. */
export const contestData = process.env.CONTEST_DATA ? resolve(process.env.CONTEST_DATA) : undefined;
export const chromium = process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome");
export const redisServer = onPath("redis-server");
export const openssl = onPath("openssl");
export const nginx = onPath("nginx") ?? ["/usr/sbin/nginx"].find(existsSync);
export const python = onPath("python3");
export const compiler = onPath("g++");

/** Vitest's global setup: says what this machine makes the tests skip. With REQUIRE_TOOLS, a missing tool fails the run. */
export function setup(): () => void {
  const missing = [
    !chromium && "the browser tests: no Chromium on the PATH or in CHROMIUM",
    !redisServer && "the tests of workers: no redis-server on the PATH",
    !openssl && "the tests of TLS: no openssl on the PATH",
    !nginx && "the test behind a proxy: no nginx on the PATH",
    !python && "the starter planner in Python: no python3 on the PATH",
    !compiler && "the starter planner in C++: no g++ on the PATH",
  ].filter(Boolean);
  if (process.env.REQUIRE_TOOLS && missing.length > 0) throw new Error(`Would skip ${missing.join(", and ")}`);
  if (!contestData) missing.push("the tests on the real contest: set CONTEST_DATA to the folder of KLab's results");
  return () => {
    for (const what of missing) console.warn(`Skipped ${what}.`);
  };
}
