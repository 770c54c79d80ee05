// A real bot process keeps scoring whatever happens to the things beside play.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { closeSync, openSync, renameSync, rmSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { closeDatabase, listBackups, makeAutomaticBackup, openDatabase, readBotStatus } from "@slalom/db";
import { serveWebhook } from "@slalom/testing/http";
import { isAlive, SLALOM, slalom, stopAll } from "@slalom/testing/processes";
import { lockDatabase, openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import Sqlite from "libsql";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { FAST, serveArena, TOKEN } from "./support/arena";
import { findRecorder, launchBot } from "./support/bot-process";
import { output } from "./support/in-process";

afterEach(stopAll);

const hasScript = process.platform === "linux" && spawnSync("script", ["--version"]).status === 0;

/** Waits until the bot has scored in `count` games that had not begun yet. */
async function scoresAgain(arena, count = 2) {
  const from = arena.contest.games.at(-1)?.id ?? 0;
  const scored = () => arena.contest.games.filter(({ id }) => id > from && arena.scoreIn(id) > 40);
  await expect.poll(() => scored().length).toBeGreaterThanOrEqual(count);
}

const becomes = (file, state) => expect.poll(async () => (await readBotStatus(file)).state).toBe(state);

/** Waits until the stored standings are ones that the arena has had since this call. The arena may be a game ahead. */
async function agrees(records, arena) {
  const seen = [];
  const isSeen = async () => {
    seen.push(structuredClone(arena.contest.standings));
    const stored = await records.standings().catch(() => undefined);
    return stored?.length > 0 && seen.some((standings) => isDeepStrictEqual(standings, stored));
  };
  await expect.poll(isSeen, { interval: 200 }).toBe(true);
}

test.skipIf(!hasScript)(
  "with its terminal stopped by Ctrl-S and its files hanging, it finds a server by name, plays, stores, and loses no line",
  async () => {
    const records = openRecords();
    // Each call then needs a new connection, and a look-up of the name.
    const intercept = async (request, next) => {
      const response = await next(request);
      response.headers.set("connection", "close");
      return response;
    };
    const arena = await serveArena({ ...FAST, intercept });
    const flags = `--db '${records.file}' --threads 1 --planner stop-and-go --speed ${FAST.speed}`;
    const command = `exec '${process.execPath}' '${SLALOM}' bot ${flags}`;
    const { PATH, HOME } = process.env;
    const env = { PATH, HOME, GAME_SERVER: `http://localhost:${arena.port}`, TOKEN };
    const terminal = spawn("script", ["-qfc", command, "/dev/null"], { env, cwd: dirname(records.file) });
    onTestFinished(async () => {
      const { pid } = await readBotStatus(records.file);
      if (pid) process.kill(pid, "SIGKILL");
      terminal.kill("SIGKILL");
    });
    let shown = "";
    terminal.stdout.on("data", (text) => {
      shown += text;
    });
    await expect.poll(() => shown).toContain("opened contest 1");
    // Opening a pipe that nobody reads hangs as a stalled disk does.
    execFileSync("mkfifo", [`${records.file}-pipe`]);
    renameSync(`${records.file}-pipe`, `${records.file}-status`);
    terminal.stdin.write("\x13");
    const stoppedIn = arena.contest.games.at(-1).id;
    await scoresAgain(arena, 5);
    const findLater = async () => (await records.games()).find(({ gameId, score }) => gameId > stoppedIn + 1 && score);
    await expect.poll(findLater, { interval: 200 }).toBeDefined();
    await becomes(records.file, "healthy");
    const line = `game ${(await findLater()).gameId}: score`;
    expect(shown).not.toContain(line);
    terminal.stdin.write("\x11");
    await expect.poll(() => shown).toContain(line);
  },
);

test("with its recorder stuck or killed, or its database or data folder removed, it plays on, and nothing is lost", async () => {
  const file = scratch("data/slalom.db");
  const [arena, webhook] = await Promise.all([serveArena(FAST), serveWebhook()]);
  const bot = launchBot(arena, { file }, { SLALOM_WEBHOOK: webhook.url });
  await bot.says(/game \d+: score/);
  const recorder = findRecorder(bot.child.pid);
  process.kill(recorder, "SIGSTOP");
  await scoresAgain(arena);
  await becomes(file, "cannot-write");
  await expect.poll(webhook.said).toContain("The database cannot be written");
  process.kill(recorder, "SIGKILL");
  await becomes(file, "healthy");
  const db = openDatabase(file);
  await expect
    .poll(() => db.submission.count({ where: { isBest: true, planner: "stop-and-go" } }))
    .toBeGreaterThanOrEqual(3);
  await db.game.updateMany({ data: { note: "keep this" } });
  await closeDatabase(db);

  rmSync(file);
  await bot.says(/has been put back whole/);
  await bot.says(/put back whole[\s\S]*game \d+: score/);
  rmSync(dirname(file), { recursive: true });
  expect(await readBotStatus(file)).toMatchObject({ isRunning: true, pid: bot.child.pid });
  const stderr = `error: another bot is already using ${file}: stop it, or give this one its own --db\n`;
  expect(await launchBot(arena, { file }).ended).toEqual({ code: 2, stdout: "", stderr });
  await bot.says(/(put back whole[\s\S]*){2}game \d+: score/);
  const records = openRecords(file);
  await agrees(records, arena);
  expect(await records.contests()).toHaveLength(1);
  expect(await records.db.game.count({ where: { note: "keep this" } })).toBeGreaterThan(0);
  expect(await output(["stop", "--db", file])).toContain("The bot has stopped.");
  expect(await bot.ended).toMatchObject({ code: 0 });
});

test("records that wait for a locked database when the bot stops are stored by the next, in their own server's contest", async () => {
  const records = openRecords();
  const arena = await serveArena(FAST);
  const first = launchBot(arena, records);
  await first.says(/opened contest 1/);
  const unlock = lockDatabase(records.file);
  const from = arena.contest.games.at(-1).id;
  await scoresAgain(arena);
  const played = arena.contest.games.filter(({ id }) => id > from && arena.scoreIn(id) > 40).map(({ id }) => id);
  expect((await first.stop()).stderr).toContain("the next start stores them");
  unlock();

  const second = launchBot(arena, records);
  const findPlanners = async () =>
    (await records.games()).filter(({ gameId }) => played.includes(gameId)).map(({ planner }) => planner);
  await expect.poll(findPlanners, { interval: 200 }).toEqual(played.map(() => "stop-and-go"));
  expect(await records.contests()).toHaveLength(1);

  const unlockAgain = lockDatabase(records.file);
  await scoresAgain(arena, 1);
  await second.stop();
  const { id } = arena.contest.games.findLast(({ id }) => arena.scoreIn(id) > 40);
  unlockAgain();
  launchBot(await serveArena({ countdown: 1e9 }), records);
  await expect.poll(async () => (await records.game(id))?.submissions.length).toBeGreaterThan(0);
  expect(await records.contests()).toMatchObject([{ server: arena.url }]);
});

test("on a damaged database it plays on and names the restore, after which it fetches the later games", async () => {
  const file = scratch("slalom.db");
  const [arena, webhook] = await Promise.all([serveArena(FAST), serveWebhook()]);
  const first = launchBot(arena, { file });
  await expect.poll(() => listBackups(file)).not.toHaveLength(0);
  await first.says(/game \d+: score/);
  await first.stop();
  // On a busy machine many games may pass before the next bot starts. Only a stored result then shows that the run is the same.
  await makeAutomaticBackup(file);
  // A bot that had no time to close the database leaves this file, whose pages would hide the damage.
  rmSync(`${file}-wal`, { force: true });
  const descriptor = openSync(file, "r+");
  writeSync(descriptor, Buffer.alloc(4096), 0, 4096, 0);
  closeSync(descriptor);

  const second = launchBot(arena, { file }, { SLALOM_WEBHOOK: webhook.url });
  await scoresAgain(arena);
  await expect.poll(webhook.said).toMatch(/The database is damaged.*`slalom restore --db/);
  const { code, stdout } = await slalom(["status", "--db", file]);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/damaged database: .*\nWhat to do: .*slalom restore/)]);
  const recorder = findRecorder(second.child.pid);
  await second.stop();
  await expect.poll(() => isAlive(recorder)).toBe(false);

  await output(["restore", "--yes", "--db", file]);
  const third = launchBot(arena, { file }, { SLALOM_WEBHOOK: webhook.url });
  await becomes(file, "healthy");
  await expect.poll(webhook.said).toContain("Recovered: the bot is healthy again after its restart.");
  const records = openRecords(file);
  await agrees(records, arena);
  expect(await records.contests()).toHaveLength(1);
  await third.says(/fetched the earlier game \d+: score/);
});

test("another program's database is refused", async () => {
  const file = scratch("other.db");
  new Sqlite(file).exec("CREATE TABLE other (id)");
  const { code, stderr } = await launchBot(await serveArena({ countdown: 1e9 }), { file }).ended;
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^error: .*another program's database\n$/m)]);
});

test("a mistyped program is named at start-up, and a built-in planner then scores in its place", async () => {
  const records = openRecords();
  const [arena, webhook] = await Promise.all([serveArena(FAST), serveWebhook()]);
  const bot = launchBot(arena, records, { SLALOM_WEBHOOK: webhook.url }, "cmd:./mistyped");
  await bot.says(/warning: in a test game, cmd:.\/mistyped failed: .*code 127.*mistyped/);
  await becomes(records.file, "planner-failing");
  await expect.poll(webhook.said).toMatch(/a built-in planner plays in their place[\s\S]*not found/);
  const findScored = async () => (await records.games()).findLast(({ score }) => score > 40);
  await expect.poll(findScored, { interval: 200 }).toMatchObject({ planner: expect.stringMatching(/ \(fallback\)$/) });
});
