// `use`, `reload`, `stop` and `status`, with a real bot.
import { chmodSync, cpSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { commandBot, listenAsBot, readBotStatus, readLastReport, writeLastReport } from "@slalom/db";
import { getOwnBuild } from "@slalom/solver";
import { launch, SLALOM, stopAll } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { FAST, serveArena, TOKEN } from "./support/arena";
import { findChildren, launchBot } from "./support/bot-process";
import { makeReport } from "./support/bot-report";
import { output, slalom } from "./support/in-process";

afterEach(stopAll);

test("a choice survives a death under `start` and a new start, but not a flag, and `stop` ends everything", async () => {
  const file = scratch("slalom.db");
  const arena = await serveArena(FAST);
  const env = { GAME_SERVER: arena.url, TOKEN };
  const start = launch(["start", "--port", 0, "--db", file, "--threads", 1, "--planner", "sample"], { env });
  await start.says(/joined at game/);
  expect(await slalom(["use", "cmd:exit 3", "--db", file])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/keeps sample.*code 3/),
  });
  await output(["use", "stop-and-go:seed=2", "--db", file]);
  await start.says(/now playing with stop-and-go:seed=2/);

  rmSync(`${file}-status`);
  process.kill(findChildren(start.child.pid).bot, "SIGKILL");
  await start.says(/restarting it[\s\S]*the planners are stop-and-go:seed=2[\s\S]*joined at game/);
  expect((await slalom(["status", "--db", file])).stdout).toContain("Planners:   stop-and-go:seed=2");
  await output(["stop", "--db", file]);
  expect(await start.ended).toMatchObject({ code: 0 });

  const again = launch(["bot", "--db", file, "--threads", 1], { env });
  await again.says(/the planners are stop-and-go:seed=2[\s\S]*joined at game/);
  await again.stop();
  expect(again.stderr).not.toContain("ended with their contest");
  await launchBot(arena, { file }).says(/the planners are stop-and-go,/);
});

test("a reloaded version that throws in its test is refused, and what it prints goes to the log", async () => {
  const file = scratch("slalom.db");
  const bot = launchBot(await serveArena({ countdown: 1e9 }), { file });
  await bot.says(/waiting for the first game/);
  const folder = join(scratch(), "dist");
  for (const name of ["planner-thread.js", "kernel.wasm"]) cpSync(join(dirname(SLALOM), name), join(folder, name));
  writeFileSync(join(folder, "package.json"), '{"type":"module"}');
  const reload = (version) => commandBot(file, { kind: "reload", build: { ...getOwnBuild(), folder, version } });
  expect(await reload("good")).toContain("(version good) from its next game");

  writeFileSync(
    join(folder, "planner-thread.js"),
    `import { parentPort } from "node:worker_threads";
     console.log("a planner's own line");
     parentPort.on("message", () => { throw new Error("no luck"); });`,
  );
  await expect(reload("faulty")).rejects.toThrow(/keeps .*version good.*no luck/);
  await bot.says(/a planner's own line/);
  expect(await readBotStatus(file)).toMatchObject({ state: "healthy", version: "good" });
});

test("anyone may read a bot's status, but a command needs the key that only its user can read", async () => {
  const file = scratch("slalom.db");
  await expect(commandBot(file, { kind: "stop" })).rejects.toThrow("no bot is running");
  const socket = await listenAsBot(file, {
    getReport: () => makeReport({ isPractice: true }),
    onCommand: async () => "done",
  });
  onTestFinished(socket.close);
  await expect(commandBot(file, { kind: "stop" }, 2)).rejects.toThrow("only the user who runs the bot");
  expect(await output(["status", "--db", file])).toMatch(/healthy[\s\S]*a practice arena/);
  await socket.keepKey();
  expect(statSync(`${file}-control`).mode & 0o077).toBe(0);
  expect(await commandBot(file, { kind: "stop" })).toBe("done");
});

test("a status file that others can write, or that was copied from elsewhere, names no program to run", async () => {
  const [dbFile, copy] = [scratch("slalom.db"), scratch("copy.db")];
  const programs = { "cmd:./mine": "/team" };
  await writeLastReport(makeReport({ dbFile, programs }));
  expect((await readLastReport(dbFile)).programs).toEqual(programs);
  cpSync(`${dbFile}-status`, `${copy}-status`);
  chmodSync(`${dbFile}-status`, 0o666);
  for (const file of [dbFile, copy]) expect((await readLastReport(file)).programs).toEqual({});
});

test("status leaves a database of an earlier release as it is", async () => {
  const file = scratch("slalom.db");
  cpSync("fixtures/first-release/slalom.db", file);
  const before = readFileSync(file);
  expect(await slalom(["status", "--db", file])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("not started"),
  });
  expect(readFileSync(file).equals(before)).toBe(true);
});

test.each([
  [Date.now() + 1e9, true],
  [0, false],
])("a dead bot whose contest ends at %i raises the alarm: %s", async (endsAt, isAtStake) => {
  const dbFile = scratch("slalom.db");
  await writeLastReport(makeReport({ dbFile, endsAt }));
  expect(await readBotStatus(dbFile)).toMatchObject({ state: "not-running", isAtStake, pid: null });
});
