// Runs the commands of some pages of the manual as written, in a checkout of its own. Only addresses are swapped, and the
// amount of work: the number of games, threads and rivals, and the planner where the command names none.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isAlive, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { afterEach, beforeAll, expect, test } from "vitest";
import { serveArena } from "./arena";
import { copyCheckout } from "./checkout";

export const SLALOM = "npm run -s slalom --";
export const ON_REAL_SERVER = "GAME_SERVER=https://contest.example TOKEN=your-token npm start";
export const OPERATOR_PAGES = ["README.md", "docs/operations.md", "docs/backups.md"];

const readPages = (pages) => pages.map((page) => readFileSync(page, "utf8")).join("\n");

export function findBlocks(pages, language) {
  return [...readPages(pages).matchAll(new RegExp(`^\`\`\`${language}\n([\\s\\S]*?)^\`\`\``, "gm"))].map(
    ([, text]) => text,
  );
}

export function findCommands(pages) {
  return new Set([
    ...findBlocks(pages, "sh").flatMap((block) => block.trim().replace(/ +#.*/g, "").split("\n")),
    ...(readPages(pages).match(/(?<=`)(npm|slalom) [^`]*(?=`)|(?<=^Exec\w+=).*/gm) ?? []),
  ]);
}

/** Everything that a command printed. It must succeed. */
export async function finish(program) {
  const { code, stdout, stderr } = await program.ended;
  expect(code, stderr).toBe(0);
  return stdout + stderr;
}

/** A server that knows the docs' token, and that has just revealed a game's optional targets when it is first called. */
export async function serveContest({ token = "your-token", ...options } = {}) {
  const players = new Map([[token, "us"]]);
  const arena = await serveArena({ players, games: 720, countdown: -8000, waitsForBot: true, ...options });
  const scores = () => arena.contest.games.flatMap(({ submissions }) => submissions.map(({ score }) => score));
  return { ...arena, isPlayed: () => expect.poll(() => Math.max(...scores())).toBeGreaterThan(40) };
}

/** Gives the calling test file its checkout, with the files that the pages tell the reader to save. */
export function setUpCheckout(pages) {
  const covered = new Set();
  const startedIds = [];
  let checkout;
  const inCheckout = (name) => join(checkout.folder, name);

  beforeAll(() => {
    checkout = copyCheckout();
    for (const [, name, code] of readPages(pages).matchAll(/Save this as `(.+)`:\n\n```\w+\n([\s\S]*?)^```/gm))
      writeFileSync(inCheckout(name), code);
  });
  afterEach(async () => {
    // A command may have put itself in the background, so `start` is stopped by the id that it logs.
    for (const pid of startedIds.splice(0).filter(isAlive)) {
      process.kill(pid, "SIGTERM");
      await expect.poll(() => isAlive(pid)).toBe(false);
    }
    await stopAll();
    for (const name of [".env", "data"]) rmSync(inCheckout(name), { recursive: true, force: true, maxRetries: 5 });
  });

  /** Declares a test of these commands, which it gets as functions that run them with some text swapped. */
  function documented(name, commands, check, { needs = true } = {}) {
    for (const command of commands) covered.add(command);
    const notRun = new Set(commands);
    const runners = commands.map((command) => (swaps = {}, env = {}) => {
      notRun.delete(command);
      return checkout.shell(
        Object.entries(swaps).reduce((text, [from, to]) => text.replaceAll(from, to), command),
        env,
      );
    });
    test.skipIf(!needs)(name, async () => {
      await check(...runners);
      expect([...notRun], "commands that the test lists, and never ran").toEqual([]);
    });
  }

  async function whenStarted(readLog) {
    const announcement = /Started as process (\d+)\.[\s\S]*?(?:The dashboard will be at|Dashboard:) (\S+)\n/;
    await expect.poll(readLog).toMatch(announcement);
    const [, pid, dashboard] = announcement.exec(readLog());
    startedIds.push(Number(pid));
    return { pid: Number(pid), dashboard };
  }

  async function whenScoring(start, planners) {
    await whenStarted(() => start.stderr);
    await start.says(/opened contest 1/);
    const { db } = openRecords(inCheckout("data/slalom.db"));
    const listScoring = async () =>
      (await db.plannerScore.findMany({ where: { score: { gte: 30 } } })).map(({ planner }) => planner);
    await expect.poll(listScoring, { interval: 200 }).toEqual(expect.arrayContaining(planners));
  }

  return { covered, documented, inCheckout, whenScoring, whenStarted };
}
