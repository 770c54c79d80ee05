/** What the benchmarks share. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { setup as useEmptyHome } from "@slalom/testing/home-folder";
import { contestData } from "@slalom/testing/optional-parts";
import { launch, type Program, type Server, stopAll } from "@slalom/testing/processes";

/** Runs a benchmark with a folder of its own, and clears up after it. */
export async function benchmark(run: (inFolder: (name: string) => string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "slalom-bench-"));
  const removeHome = useEmptyHome();
  console.log(`On ${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}`);
  try {
    await run((name) => join(folder, name));
  } finally {
    await stopAll();
    rmSync(folder, { recursive: true, force: true });
    removeHome();
  }
}

/** Starts the bot as an arena's practice user. */
export function launchBot(arena: Server, flags: readonly (string | number)[]): Program {
  return launch(["bot", ...flags], { env: { GAME_SERVER: arena.url, TOKEN: "practice" } });
}

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;
export const round = (value: number, digits = 0): number => Number(value.toFixed(digits));

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))] ?? Number.NaN;
}

const PARTS = 6;

/** The highest sample in each sixth of a run. A very short run has fewer parts. */
export function formatPeaks(samples: readonly number[]): string {
  const size = Math.max(1, samples.length / PARTS);
  return Array.from({ length: Math.min(PARTS, samples.length) }, (_, i) =>
    round(Math.max(...samples.slice(Math.round(i * size), Math.round((i + 1) * size)))),
  ).join(" ");
}

/** Milliseconds. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The real contest's table, with each player there `times` times. Only its size means anything when that is over 1. */
export function realContest(times: number): string {
  if (!contestData) throw new Error("Set CONTEST_DATA to the folder of KLab's ranking.tsv.");
  const [header, ...lines] = readFileSync(join(contestData, "ranking.tsv"), "utf8").trim().split(/\r?\n/);
  const rows = lines.flatMap((line) => {
    const [game, rank, player, score] = line.split("\t");
    return Array.from({ length: times }, (_, copy) =>
      [game, (Number(rank) - 1) * times + copy + 1, copy ? `${player}-${copy}` : player, score].join("\t"),
    );
  });
  return [header, ...rows].join("\n");
}
