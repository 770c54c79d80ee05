// How a real bot process reaches its server, and what it says when it cannot.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { getRequestListener } from "@hono/node-server";
import { listen } from "@slalom/arena";
import { serveProxy } from "@slalom/testing/http";
import { openssl } from "@slalom/testing/optional-parts";
import { launch, stopAll } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { FAST, serveArena, TOKEN } from "./support/arena";
import { launchBot } from "./support/bot-process";

afterEach(stopAll);

const SCORED = /game \d+: score \d{2,}/;

test("a wrong token and a missing one each get one line", async () => {
  const records = { file: scratch("slalom.db") };
  const arena = await serveArena({ countdown: 600_000 });
  const refusal = (message) => ({ code: 2, stdout: "", stderr: `error: ${message}\n` });
  // On a busy machine, a call may time out before the one that is refused.
  const dropTimeouts = ({ stderr, ...ending }) => ({ ...ending, stderr: stderr.replace(/.*timed out.*\n/g, "") });
  expect(await launchBot(arena, records, { TOKEN: "wrong" }).ended.then(dropTimeouts)).toEqual(
    refusal(`${arena.url} does not know this TOKEN`),
  );
  expect(await launchBot(arena, records, { TOKEN: "" }).ended).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^error: TOKEN is not set.*\n$/),
  });
});

test.skipIf(!openssl)("it plays over HTTPS, with its settings in a .env that Notepad saved", async () => {
  const folder = scratch();
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"];
  const newKey = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", "key"];
  execFileSync(openssl, ["req", "-x509", ...newKey, "-out", "cert", ...subject], { cwd: folder, stdio: "ignore" });
  const arena = await serveArena(FAST);
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(folder, name)));
  const server = createServer({ key, cert }, getRequestListener(arena.handle, { overrideGlobalObjects: false })).listen(
    0,
    "127.0.0.1",
  );
  await once(server, "listening");
  onTestFinished(() => server.close());

  writeFileSync(
    join(folder, ".env"),
    `\uFEFFGAME_SERVER=https://127.0.0.1:${server.address().port}/api/\r\nTOKEN=${TOKEN}\r\n`,
    "utf16le",
  );
  const env = { GAME_SERVER: undefined, TOKEN: undefined, NODE_EXTRA_CA_CERTS: join(folder, "cert") };
  await launch(["bot", "--db", "slalom.db", "--planner", "stop-and-go", "--threads", 1], { cwd: folder, env }).says(
    /game \d+: score \d{2,}, rank 1 of 1, \d+\.\d\d s before the deadline/,
  );
});

test("it reaches the server through HTTP_PROXY with its login", async () => {
  const arena = await serveArena(FAST);
  const proxy = await serveProxy(arena);
  const HTTP_PROXY = proxy.url.replace("//", "//team:p%40ss@");
  const bot = launchBot(arena, { file: scratch("slalom.db") }, { HTTP_PROXY });
  await bot.says(SCORED);
  expect(proxy.seen).toEqual(new Set([`127.0.0.1:${arena.port} team:p@ss`]));
  expect(bot.stderr).not.toMatch(/p(@|%40)ss/);
});

test("it plays on a port that browsers refuse, past a proxy that NO_PROXY rules out, and without workers when REDIS_URL is malformed", async () => {
  // Workers are not asked in a game that leaves less than a second for planning.
  const arena = await serveArena({ ...FAST, speed: 5 });
  const listener = await listen(arena.handle, 4190).catch(() => listen(arena.handle, 10080));
  onTestFinished(listener.close);
  const proxy = await serveProxy(arena);
  const env = { REDIS_URL: "redis://:100%@127.0.0.1:1", HTTP_PROXY: proxy.url, NO_PROXY: "localhost, 127.0.0.0/8" };
  const bot = launchBot({ url: `http://127.0.0.1:${listener.port}` }, { file: scratch("slalom.db") }, env);
  await bot.says(SCORED);
  await bot.says(/warning: .*REDIS_URL/);
  expect(bot.stderr).not.toContain("100%");
  expect(proxy.seen).toEqual(new Set());
});
