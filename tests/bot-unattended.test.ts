import { serveWebhook } from "@slalom/testing/http";
import { startWeb, stopAll } from "@slalom/testing/processes";
import { lockDatabase, openRecords } from "@slalom/testing/records";
import { afterEach, expect, test, vi } from "vitest";
import { FAST, serveArena } from "./support/arena";
import { launchBot } from "./support/bot-process";
import { json, output, slalom } from "./support/in-process";

afterEach(stopAll);

test("status, /api/health and the webhook follow the bot from trouble to trouble", async () => {
  const records = openRecords();
  const webhook = await serveWebhook();
  const arena = await serveArena({ games: 720, countdown: 1e9 });
  const web = await startWeb(records.file, { env: { SLALOM_WEBHOOK: webhook.url } });
  const check = async (state) => {
    const isHealthy = state === "healthy";
    const response = await fetch(`${web.url}/api/health`);
    const body = await response.json();
    expect([response.status, body.state]).toEqual([isHealthy ? 200 : 503, state]);
    const { code, stdout } = await slalom(["status", "--json", "--db", records.file]);
    expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: isHealthy ? 0 : 1, state, isHealthy });
    return body;
  };
  const becomes = (state) => vi.waitFor(() => check(state), { timeout: 120_000, interval: 400 });
  await becomes("not-started");
  const bot = launchBot(arena, records, { SLALOM_WEBHOOK: webhook.url });
  expect(await becomes("healthy")).toMatchObject({ pid: bot.child.pid });

  const unlock = lockDatabase(records.file);
  await becomes("cannot-write");
  await expect.poll(webhook.said).toContain("The database cannot be written");
  unlock();
  await expect.poll(webhook.said).toContain("Recovered: the database can be written again");

  bot.child.kill("SIGSTOP");
  await becomes("silent");
  await expect.poll(webhook.said).toContain("The bot has gone silent");
  await bot.stop("SIGKILL");
  const { advice } = await becomes("not-running");
  expect(advice).toContain(`\`GAME_SERVER=${arena.url} slalom bot --db ${records.file} --threads 1`);
  await expect.poll(webhook.said).toContain("The bot has died");

  for (const { text, content } of webhook.posts) expect(content).toBe(text);
  expect(bot.stderr + web.stderr).not.toContain("s3cr3t");
});

test("a closed terminal does not stop a bot that logs elsewhere, and its contest cannot be deleted until it stops", async () => {
  const records = openRecords();
  const db = ["--db", records.file];
  const arena = await serveArena(FAST);
  const bot = launchBot(arena, records);
  await bot.says(/opened contest 1/);
  bot.child.kill("SIGHUP");
  await records.ranked((await records.countRanked()) + 2);
  expect(await slalom(["contests", "delete", 1, "--yes", ...db])).toMatchObject({
    code: 2,
    stderr: "error: the bot is playing contest 1: stop it first\n",
  });

  await bot.stop();
  const { stdout } = await slalom(["status", ...db]);
  expect(stdout).toContain("stopped: it was asked to terminate (SIGTERM)");
  const [, gameId, result] = /Last game: +(\d+) of contest 1: (.*)/.exec(stdout);
  const score = arena.scoreIn(Number(gameId));
  expect(result).toBe(score === undefined ? "missed" : `score ${score}, rank 1 of 1`);
  await output(["contests", "delete", 1, "--yes", ...db]);
  expect(await json(["contests", "--json", ...db])).toEqual([]);
});
