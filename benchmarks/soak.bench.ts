// A whole contest with seeded faults. Arguments: games, the share of calls that fail, and the arena's speed over real
// HTTP. With no speed it runs on the virtual clock, where the arena and its rivals are in the measured process too.
import { execFileSync } from "node:child_process";
import { isDeepStrictEqual } from "node:util";
import { json, launch, type Program, startArena } from "../testing/processes";
import { benchmark, launchBot, mean, ourResults, round } from "./bench";

const [games = 720, faultRate = 0.2, speed] = process.argv.slice(2).map(Number);
const CONTEST = ["--games", games, "--fault-rate", faultRate, "--seed", 1];
const PARTS = 6;

interface Soak {
  readonly memory: readonly number[];
  readonly standingsEqualTheArenas: boolean;
}

async function sampleMemory({ child }: Program, until: Promise<unknown>): Promise<number[]> {
  const memory: number[] = [];
  const sampling = setInterval(
    () => memory.push(Number(execFileSync("ps", ["-o", "rss=", "-p", `${child.pid}`])) / 1024),
    2000,
  );
  await until.finally(() => clearInterval(sampling));
  return memory;
}

async function onVirtualClock(db: readonly string[]): Promise<Soak> {
  const simulation = launch(["simulate", ...CONTEST, "--latency", "1-300", "--seconds", 0.08, "--threads", 2, ...db]);
  const memory = await sampleMemory(simulation, simulation.ended);
  // The command fails if they differ.
  return { memory, standingsEqualTheArenas: (await simulation.ended).code === 0 };
}

async function overHttp(db: readonly string[], speed: number): Promise<Soak> {
  const arena = await startArena([...CONTEST, "--speed", speed, "--countdown", 6]);
  const bot = launchBot(arena, ["--speed", speed, "--threads", 2, ...db]);
  const memory = await sampleMemory(
    bot,
    bot.says(new RegExp(`over after game ${games}:`), (games * 20_000) / speed + 120_000),
  );
  await bot.stop();

  let theirs: { ranking?: unknown } = {};
  for (let attempt = 0; attempt < 30 && !theirs.ranking; attempt++) {
    theirs = await fetch(`${arena.url}/api/ranking/practice`)
      .then((response) => response.json())
      .catch(() => ({}));
  }
  return { memory, standingsEqualTheArenas: isDeepStrictEqual(await json(["standings", "--json", ...db]), theirs) };
}

await benchmark(async (inFolder) => {
  const file = inFolder("soak.db");
  const db = ["--db", file];
  const { memory, standingsEqualTheArenas } = await (speed ? overHttp(db, speed) : onVirtualClock(db));
  const ours = await ourResults(file);
  const size = Math.ceil(memory.length / PARTS);
  console.table({
    games,
    contests: (await json<unknown[]>(["contests", "--json", ...db])).length,
    missed: games - ours.length,
    won: ours.filter(({ rank }) => rank === 1).length,
    meanScore: round(mean(ours.map(({ score }) => score)), 1),
    standingsEqualTheArenas,
    peakMiBBySixth: Array.from({ length: PARTS }, (_, i) =>
      round(Math.max(...memory.slice(i * size, (i + 1) * size))),
    ).join(" "),
  });
});
