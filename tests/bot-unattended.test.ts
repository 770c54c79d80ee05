// The bot as a process on a machine that nobody watches: what it reaches, and what it tells monitors.
import { listen } from "@slalom/arena";
import { serve, serveProxy, serveWebhook } from "@slalom/testing/http";
import { json, output, slalom, startWeb, stopAll } from "@slalom/testing/processes";
import { lockDatabase, openRecords } from "@slalom/testing/records";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { serveArena, TOKEN } from "./support/arena";
import { launchBot } from "./support/bot-process";

afterEach(stopAll);

const FAST = { speed: 8, games: 720, countdown: 0 };
const SCORED = /game \d+: score \d{2,}/;

test("it reaches the server through HTTP_PROXY with its login, unless NO_PROXY names the server", async () => {
  const arena = await serveArena(FAST);
  const proxy = await serveProxy(arena);
  const HTTP_PROXY = proxy.url.replace("//", "//team:p%40ss@");
  await launchBot(arena, openRecords(), { HTTP_PROXY, NO_PROXY: "localhost, 127.0.0.0/8" }).says(/joined at game/);
  expect(proxy.seen).toEqual(new Set());
  await stopAll();

  const bot = launchBot(arena, openRecords(), { HTTP_PROXY });
  await bot.says(SCORED);
  expect(proxy.seen).toEqual(new Set([`127.0.0.1:${arena.port} team:p@ss`]));
  expect(bot.stderr).not.toMatch(/p(@|%40)ss/);
});

test("a redirect's new address is named without the token, and is not followed", async () => {
  const arena = await serveArena(FAST);
  const old = await serve((request, response) =>
    response.writeHead(301, { location: `${arena.url}/moved${request.url}` }).end(),
  );
  const bot = launchBot(old, openRecords());
  await bot.says(new RegExp(`answered 301, a redirect to ${arena.url}/moved: `));
  expect(bot.stderr).not.toContain(TOKEN);
  expect(arena.calls).toEqual([]);
});

test("it plays on a port that browsers refuse, and without workers when REDIS_URL is malformed", async () => {
  const arena = await serveArena(FAST);
  const listener = await listen(arena.handle, 4190).catch(() => listen(arena.handle, 10080));
  onTestFinished(listener.close);
  const bot = launchBot({ url: `http://127.0.0.1:${listener.port}` }, openRecords(), {
    REDIS_URL: "redis://:100%@127.0.0.1:1",
  });
  await bot.says(SCORED);
  await bot.says(/warning: playing without workers: .*REDIS_URL/);
  expect(bot.stderr).not.toContain("100%");
});

test("status, /api/health and the webhook follow the bot from trouble to trouble", async () => {
  const records = openRecords();
  const webhook = await serveWebhook();
  const arena = await serveArena({ games: 720, countdown: 1e9 });
  const web = await startWeb(records.file, { env: { SLALOM_WEBHOOK: webhook.url } });
  const health = async () => (await fetch(`${web.url}/api/health`)).json();
  const becomes = async (state) => {
    await expect.poll(async () => (await health()).state, { interval: 200 }).toBe(state);
    const { code, stdout } = await slalom(["status", "--json", "--db", records.file]);
    const isHealthy = state === "healthy";
    expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: isHealthy ? 0 : 1, state, isHealthy });
    expect((await fetch(`${web.url}/api/health`)).status).toBe(isHealthy ? 200 : 503);
    return health();
  };
  await becomes("not-started");
  const bot = launchBot(arena, records, { SLALOM_WEBHOOK: webhook.url });
  expect(await becomes("healthy")).toMatchObject({ pid: bot.child.pid });

  const unlock = lockDatabase(records.file);
  await becomes("cannot-write");
  // No game is running, so the first record that has to wait is the warning about the lock.
  await expect.poll(async () => (await health()).backlog).toBeGreaterThan(0);
  await expect.poll(webhook.said).toContain("The database cannot be written");
  unlock();
  await expect.poll(webhook.said).toContain("Recovered: the database can be written again");

  bot.child.kill("SIGSTOP");
  await becomes("silent");
  await expect.poll(webhook.said).toContain("The bot has gone silent");
  await bot.stop("SIGKILL");
  await becomes("not-running");
  await expect.poll(webhook.said).toContain("The bot has died");

  for (const { text, content } of webhook.posts) expect(content).toBe(text);
  expect(bot.stderr + web.stderr).not.toContain("s3cr3t");
});

test("a closed terminal does not stop a bot that logs elsewhere, and its contest cannot be deleted until it stops", async () => {
  const records = openRecords();
  const db = ["--db", records.file];
  const bot = launchBot(await serveArena(FAST), records);
  await bot.says(/opened contest 1/);
  bot.child.kill("SIGHUP");
  await records.ranked((await records.countRanked()) + 2);
  expect(await slalom(["contests", "delete", 1, "--yes", ...db])).toMatchObject({
    code: 2,
    stderr: "error: the bot is playing contest 1: stop it first\n",
  });

  await bot.stop();
  expect((await slalom(["status", ...db])).stdout).toMatch(
    /stopped: it was asked to terminate \(SIGTERM\)[\s\S]*Last game: +\d+ of contest 1: score \d+, rank 1 of 1/,
  );
  await output(["contests", "delete", 1, "--yes", ...db]);
  expect(await json(["contests", "--json", ...db])).toEqual([]);
});
