// A whole contest over HTTP, with seeded faults of the network. Arguments: the number of games, the share of calls that
// fail, and the arena's speed. `--seed N` picks other games and faults, and `--down N` takes the server down for N games.
import { spawnSync } from "node:child_process";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { listGameSummaries, openDatabase } from "@slalom/db";
import { TIMELINE } from "@slalom/sim";
import { STAND_IN } from "@slalom/solver/names";
import { json, startArena } from "@slalom/testing/processes";
import { benchmark, formatPeaks, launchBot, mean, round } from "./harness";

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: "string", default: "1" }, down: { type: "string", default: "0" } },
});
const [games = 720, faultRate = 0.2, speed = 25] = positionals.map(Number);
const firstDown = Math.floor(games / 2) + 1;
const firstBack = firstDown + Number(values.down);
/** Seconds before game 1, for the bot's process to start. */
const COUNTDOWN = 6;

/** The second of the official timeline that lies in the gap before a game. */
const computeGapTime = (gameId: number): number =>
  Math.round(COUNTDOWN * speed + ((gameId - 1) * TIMELINE.period) / 1000 - 1);

/** The memory of a process and its children, which for a bot are its recorder and any planner programs. */
function measureMemory(pid?: number): number {
  const { stdout } = spawnSync("ps", ["-A", "-o", "pid=,ppid=,rss="], { encoding: "utf8" });
  const rows = stdout.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  return rows.reduce((sum, [own, parent, kib = 0]) => (own === pid || parent === pid ? sum + kib / 1024 : sum), 0);
}

await benchmark(async (inFolder) => {
  const file = inFolder("soak.db");
  const db = ["--db", file];
  const contest = ["--games", games, "--speed", speed, "--countdown", COUNTDOWN, "--seed", values.seed];
  const outage = `${computeGapTime(firstDown)}-${computeGapTime(firstBack)}`;
  const arena = await startArena([...contest, "--fault-rate", faultRate, "--outage", outage]);
  const bot = launchBot(arena, ["--speed", speed, "--threads", 2, ...db]);
  const memory: number[] = [];
  const sampling = setInterval(() => memory.push(measureMemory(bot.child.pid)), 2000);
  const limit = (games * TIMELINE.period) / speed + 120_000;
  await bot.says(new RegExp(`over after game ${games}:`), limit).finally(() => clearInterval(sampling));
  await bot.stop();

  // This call can fail like any other.
  let theirs: { ranking?: unknown } = {};
  for (let attempt = 0; attempt < 30 && !theirs.ranking; attempt++) {
    theirs = await fetch(`${arena.url}/api/ranking/practice`)
      .then((response) => response.json())
      .catch(() => ({}));
  }
  const summaries = await listGameSummaries(openDatabase(file), { id: 1, player: "slalom" });
  const ours = summaries.filter(({ rank, planner }) => rank !== null && planner !== STAND_IN);
  const played = new Set(ours.map(({ gameId }) => gameId));
  const reachable = Array.from({ length: games }, (_, i) => i + 1).filter((id) => id < firstDown || id >= firstBack);
  console.table({
    contests: (await json<unknown[]>(["contests", "--json", ...db])).length,
    played: played.size,
    missed: reachable.filter((id) => !played.has(id)).join(" ") || "none",
    onlyEarlyPlan: ours.filter(({ foundTime }) => (foundTime ?? 0) < TIMELINE.reveal / speed).length,
    meanScore: round(mean(ours.map(({ score }) => score ?? 0)), 1),
    standingsEqualTheArenas: isDeepStrictEqual(await json(["standings", "--json", ...db]), theirs),
    peakMiBBySixth: formatPeaks(memory),
  });
});
