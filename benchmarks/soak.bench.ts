// A whole contest with seeded faults. Arguments: games, the share of calls that fail, and the arena's speed over real
// HTTP. With no speed it runs on the virtual clock, where the arena and its rivals are in the measured process too.
// `--seed N` picks other games and faults, and `--down N` takes the server down for N games in the middle.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { listGameSummaries, openDatabase } from "@slalom/db";
import { TIMELINE } from "@slalom/sim";
import { STAND_IN } from "@slalom/solver/names";
import { json, launch, type Program, startArena } from "@slalom/testing/processes";
import { benchmark, formatPeaks, launchBot, mean, round } from "./harness";

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: "string", default: "1" }, down: { type: "string", default: "0" } },
});
const [games = 720, faultRate = 0.2, speed] = positionals.map(Number);
const firstDown = Math.floor(games / 2) + 1;
const firstBack = firstDown + Number(values.down);
/** Seconds before game 1: time for the bot's process to start, and what `simulate` waits. */
const HTTP_COUNTDOWN = 6;
const VIRTUAL_COUNTDOWN = 2;

interface Sample {
  readonly memory: number;
  readonly files: number;
}

interface Soak {
  readonly samples: readonly Sample[];
  readonly standingsEqualTheArenas: boolean;
}

/** The outage begins and ends in the gap between two games. `countdown` is in seconds of the official timeline. */
function contestFlags(countdown: number): (string | number)[] {
  const gapBefore = (gameId: number): number => Math.round(countdown + ((gameId - 1) * TIMELINE.period) / 1000 - 1);
  const outage = `${gapBefore(firstDown)}-${gapBefore(firstBack)}`;
  return ["--games", games, "--fault-rate", faultRate, "--seed", values.seed, "--outage", outage];
}

/** The memory of a process and its children, which for a bot are its recorder and any planner programs. */
function measureMemory(pid: number): number {
  const { stdout } = spawnSync("ps", ["-A", "-o", "pid=,ppid=,rss="], { encoding: "utf8" });
  const rows = stdout.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  return rows.reduce(
    (sum, [own, parent, kibibytes = 0]) => (own === pid || parent === pid ? sum + kibibytes / 1024 : sum),
    0,
  );
}

/** Open files are counted on Linux alone. */
async function sample({ child: { pid = 0 } }: Program, until: Promise<unknown>): Promise<Sample[]> {
  const samples: Sample[] = [];
  const countFiles = (): number => (process.platform === "linux" ? readdirSync(`/proc/${pid}/fd`).length : 0);
  const sampling = setInterval(() => samples.push({ memory: measureMemory(pid), files: countFiles() }), 2000);
  await until.finally(() => clearInterval(sampling));
  return samples;
}

async function onVirtualClock(db: readonly string[]): Promise<Soak> {
  const flags = [...contestFlags(VIRTUAL_COUNTDOWN), "--latency", "1-300", "--seconds", 0.08, "--threads", 2];
  const simulation = launch(["simulate", ...flags, ...db]);
  const samples = await sample(simulation, simulation.ended);
  // The command fails if they differ.
  return { samples, standingsEqualTheArenas: (await simulation.ended).code === 0 };
}

async function overHttp(db: readonly string[], speed: number): Promise<Soak> {
  const arena = await startArena([
    ...contestFlags(HTTP_COUNTDOWN * speed),
    "--speed",
    speed,
    "--countdown",
    HTTP_COUNTDOWN,
  ]);
  const bot = launchBot(arena, ["--speed", speed, "--threads", 2, ...db]);
  const samples = await sample(
    bot,
    bot.says(new RegExp(`over after game ${games}:`), (games * TIMELINE.period) / speed + 120_000),
  );
  await bot.stop();

  let theirs: { ranking?: unknown } = {};
  for (let attempt = 0; attempt < 30 && !theirs.ranking; attempt++) {
    theirs = await fetch(`${arena.url}/api/ranking/practice`)
      .then((response) => response.json())
      .catch(() => ({}));
  }
  return { samples, standingsEqualTheArenas: isDeepStrictEqual(await json(["standings", "--json", ...db]), theirs) };
}

await benchmark(async (inFolder) => {
  const file = inFolder("soak.db");
  const db = ["--db", file];
  const { samples, standingsEqualTheArenas } = await (speed ? overHttp(db, speed) : onVirtualClock(db));
  const summaries = await listGameSummaries(openDatabase(file), { id: 1, player: "slalom" });
  const ours = summaries.filter(({ rank, planner }) => rank !== null && planner !== STAND_IN);
  const played = new Set(ours.map(({ gameId }) => gameId));
  const reachable = Array.from({ length: games }, (_, i) => i + 1).filter((id) => id < firstDown || id >= firstBack);
  console.table({
    games,
    contests: (await json<unknown[]>(["contests", "--json", ...db])).length,
    reachable: reachable.length,
    played: played.size,
    missed: reachable.filter((id) => !played.has(id)).join(" ") || "none",
    onlyEarlyPlan: ours.filter(({ isFallback }) => isFallback).length,
    won: ours.filter(({ rank }) => rank === 1).length,
    meanScore: round(mean(ours.map(({ score }) => score ?? 0)), 1),
    standingsEqualTheArenas,
    peakMiBBySixth: formatPeaks(samples.map(({ memory }) => memory)),
    peakFilesBySixth: formatPeaks(samples.map(({ files }) => files)),
  });
});
