import { execFileSync } from "node:child_process";
import { isDeepStrictEqual } from "node:util";
import { readBotStatus } from "@slalom/db";
import { launch } from "@slalom/testing/processes";
import { expect, onTestFinished } from "vitest";
import { TOKEN } from "./arena";

/** The bot as a process of its own. Its default planner is done in moments, however busy the machine. */
export function launchBot({ url, contest }, { file }, env = {}, planner = "stop-and-go") {
  const args = ["bot", "--db", file, "--threads", 1, ...[planner].flat().flatMap((name) => ["--planner", name])];
  // Until it knows that an arena is fast, one stalled call costs the bot several games.
  const speed = 1 / (contest?.options.timeScale ?? 1);
  if (speed > 1) args.push("--speed", speed);
  const bot = launch(args, { env: { GAME_SERVER: url, TOKEN, ...env } });
  onTestFinished(() => bot.stop("SIGKILL"));
  return bot;
}

/** The id of a bot's recorder process, if it has one now. */
export function findRecorder(botPid) {
  const rows = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" });
  return Number(new RegExp(`^ *(\\d+) +${botPid} .*recorder-process`, "m").exec(rows)?.[1]) || undefined;
}

/** The ids of the processes that `start` supervises, by command. */
export function findChildren(pid) {
  const rows = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" });
  const matches = rows.matchAll(new RegExp(`^ *(\\d+) +${pid} .*-process\\.js (\\w+)`, "gm"));
  return Object.fromEntries([...matches].map(([, child, command]) => [command, Number(child)]));
}

/** Waits until the bot has scored in `count` games that had not begun yet. */
export async function scoresAgain(arena, count = 2) {
  const from = arena.contest.games.at(-1)?.id ?? 0;
  const scored = () => arena.contest.games.filter(({ id }) => id > from && arena.scoreIn(id) > 40);
  await expect.poll(() => scored().length).toBeGreaterThanOrEqual(count);
}

export const becomes = (file, state) => expect.poll(async () => (await readBotStatus(file)).state).toBe(state);

/** Waits until the stored standings are ones that the arena has had since this call. The arena may be a game ahead. */
export async function agrees(records, arena) {
  const seen = [];
  const isSeen = async () => {
    seen.push(structuredClone(arena.contest.standings));
    const stored = await records.standings().catch(() => undefined);
    return stored?.length > 0 && seen.some((standings) => isDeepStrictEqual(standings, stored));
  };
  await expect.poll(isSeen, { interval: 200 }).toBe(true);
}
