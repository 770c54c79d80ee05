// A real bot process keeps scoring whatever happens to the things beside play.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { closeDatabase, openDatabase, readBotStatus } from "@slalom/db";
import { serveWebhook } from "@slalom/testing/http";
import { SLALOM, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { FAST, serveArena, TOKEN } from "./support/arena";
import { agrees, becomes, findRecorder, launchBot, scoresAgain } from "./support/bot-process";
import { output } from "./support/in-process";

afterEach(stopAll);

const hasScript = process.platform === "linux" && spawnSync("script", ["--version"]).status === 0;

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
  // Only a result from the next recorder shows that the new file is open.
  await bot.says(/put back whole[\s\S]*restarting the recorder[\s\S]*game \d+: score/);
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
