import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { dirname, join } from "node:path";
import { getRequestListener } from "@hono/node-server";
import { serve, serveWebhook } from "@slalom/testing/http";
import { openssl } from "@slalom/testing/optional-parts";
import { launch, queryPath, slalom, startWeb, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { serveArena, TOKEN } from "./support/arena";
import { findChildren, launchBot } from "./support/bot-process";

afterEach(stopAll);

const storedPlans = async (records) =>
  (await records.game(1))?.submissions
    .filter(({ stampedAt }) => stampedAt !== null)
    .map(({ stampedAt, plan }) => [stampedAt, plan?.join(" ")]);

test("killed 3 s and again 10 s into a game, it rejoins, scores, and stores everything once", async () => {
  const records = openRecords();
  // At half speed, the game leaves time for three starts on a busy machine.
  const arena = await serveArena({ games: 1, speed: 0.5, countdown: -2000 });
  let bot = launchBot(arena, records);
  for (const time of [3000, 10_000]) {
    await Promise.all([arena.reach(1, time), bot.says(/joined at game 1/)]);
    await bot.stop("SIGKILL");
    bot = launchBot(arena, records);
  }
  const restartedAt = arena.timestamp();
  await records.ranked(1);
  expect(await records.contests()).toHaveLength(1);
  expect(await records.standings()).toEqual(arena.contest.standings);
  const sent = arena.submissionsIn(1);
  expect(sent.at(-1).submittedAt).toBeGreaterThan(restartedAt);
  expect(sent.at(-1).score).toBeGreaterThan(40);
  await expect.poll(() => storedPlans(records)).toEqual(sent.map(({ submittedAt, plan }) => [submittedAt, plan]));
});

test("a plan that was sent but never stored is fetched back from the server", async () => {
  const records = openRecords();
  const arena = await serveArena({ games: 1, countdown: -17_000 });
  arena.contest.submitPlan("us", 1, Array(300).fill("+.5"), arena.contest.getStartTime(1));
  launchBot(arena, records);
  await expect
    .poll(async () => (await storedPlans(records))?.[0])
    .toEqual([arena.submissionsIn(1)[0].submittedAt, Array(300).fill("+.5").join(" ")]);
});

test.each(["SIGINT", "SIGTERM"])("on %s in mid-game, it sends its best plan, stores it, and exits", async (signal) => {
  const records = openRecords();
  const arena = await serveArena({ games: 1, speed: 0.2, countdown: -40_000 });
  const bot = launchBot(arena, records, {}, "raceline");
  await expect.poll(async () => (await records.game(1))?.draft).toBeTruthy();
  expect(await bot.stop(signal)).toMatchObject({ code: 0, stdout: "" });

  const { draft, submissions } = await records.game(1);
  expect(arena.submissionsIn(1).at(-1).plan).toBe(draft.join(" "));
  expect(submissions.at(-1)).toMatchObject({ plan: draft, answer: "accepted" });
  expect(await records.db.incident.findFirst({ where: { kind: "stop" } })).toMatchObject({
    message: expect.stringContaining(signal),
  });
});

test("a wrong token, a missing one and a second bot each get one line", async () => {
  const records = openRecords();
  const arena = await serveArena({ countdown: 600_000 });
  const refusal = (message) => ({ code: 2, stdout: "", stderr: `error: ${message}\n` });
  expect(await launchBot(arena, records, { TOKEN: "wrong" }).ended).toEqual(
    refusal(`${arena.url} does not know this TOKEN`),
  );
  expect(await launchBot(arena, records, { TOKEN: "" }).ended).toEqual(
    refusal("TOKEN is not set, in the environment or in .env"),
  );

  await launchBot(arena, records).says(/waiting for the first game/);
  expect(await launchBot(arena, records).ended).toEqual(
    refusal(`another bot is already using ${records.file}: stop it, or give this one its own --db`),
  );
});

test.skipIf(!openssl)("it plays over HTTPS, with its settings in a .env that Notepad saved", async () => {
  const folder = scratch();
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"];
  execFileSync(
    openssl,
    ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "key", "-out", "cert", ...subject],
    { cwd: folder, stdio: "ignore" },
  );
  const arena = await serveArena({ speed: 8, games: 720 });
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
  await launch(["bot", "--db", "slalom.db", "--planner", "stop-and-go"], { cwd: folder, env }).says(
    /game \d+: score \d{2,}, rank 1 of 1, \d+\.\d\d s before the deadline/,
  );
});

test("the token reaches no log, no byte of the database and no page, even from a proxy that repeats it", async () => {
  const records = openRecords();
  let count = 0;
  const echoes = [
    (url) => new Response(`<h1>${url}</h1>`, { status: 502 }),
    (url) => Response.json({ detail: url }, { status: 400 }),
    (url) => Response.json({ game_id: url }),
  ];
  const intercept = (request, next, { route }) =>
    route === "state" && count++ % 3 === 0 ? echoes[((count - 1) / 3) % 3](request.url) : next(request);
  const arena = await serveArena({ intercept, speed: 8, games: 720 });
  const bot = launchBot(arena, records, { SLALOM_DEBUG: "1" });
  for (const pattern of [/(game \d+: score[\s\S]*){2}/, /answered 502/, /answered 400/, /wrong shape/])
    await bot.says(pattern);
  await arena.close();
  await bot.says(/ECONNREFUSED/);
  const { stdout, stderr } = await bot.stop();

  const web = await startWeb(records.file, { env: { TOKEN } });
  const input = { contestId: 1, gameId: (await records.games())[0].gameId };
  const calls = ["live.bot", "live.game", "contests.all", "games.byId"].map((name) => queryPath(name, input));
  const pages = await Promise.all(
    ["/", "/bot", "/api/health", "/api/export/1/archive.json", ...calls].map(async (path) =>
      (await fetch(web.url + path)).text(),
    ),
  );
  const files = readdirSync(dirname(records.file), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => readFileSync(join(parentPath, name), "latin1"));
  expect(pages.join()).toContain("answered 502");
  expect([stdout, stderr, ...pages, ...files].filter((text) => text.includes(TOKEN))).toEqual([]);
});

test("start plays whole games through arena, bot, database and routers, restarts a child that dies, and stops them all", async () => {
  const db = scratch("slalom.db");
  const webhook = await serveWebhook();
  const flags = [
    "--port",
    0,
    "--db",
    db,
    "--speed",
    4,
    "--threads",
    1,
    "--seed",
    1,
    "--first-game",
    2001,
    "--planner",
    "beam",
  ];
  const proxy = await serve((_, response) => response.writeHead(403).end());
  const start = launch(["start", ...flags], {
    env: {
      SLALOM_WEBHOOK: webhook.url.replace("127.0.0.1", "localhost"),
      HTTP_PROXY: proxy.url,
      NO_PROXY: "localhost",
    },
  });
  const [, dashboard] = await start.says(/Dashboard: (\S+)/);
  const [, arena] = await start.says(/Arena: +(\S+)/);
  await start.says(/game \d+: score/);
  process.kill(findChildren(start.child.pid).bot, "SIGKILL");
  await start.says(/the bot process ended with SIGKILL: restarting it[\s\S]*did not stop in good order/);
  await expect.poll(webhook.said).toMatch(/The bot has died[\s\S]*Recovered: the bot is running again/);

  const call = async (name, input) =>
    (await (await fetch(dashboard + queryPath(name, { contestId: 1, ...input }))).json()).result.data.json;
  // A game that the new bot played from its start, after one that earned it an optional target. The game of the kill may
  // have that target too, and on a busy machine a game at this speed can close before the planner has had its turn.
  const wholeGame = async () => {
    const gameId = Number([...start.stderr.matchAll(/game (\d+): score/g)].at(-1)[1]);
    const game = await call("games.byId", { gameId });
    const isPlayed = game.submissions.some(({ isRevealed, answer }) => isRevealed && answer === "accepted");
    return isPlayed && game.submissions[0].isRevealed === false && game.ownOptional && game.rivalPlans.length === 3 && game;
  };
  const game = await vi.waitUntil(wholeGame, { timeout: 120_000, interval: 200 });
  expect(game.results.length).toBeGreaterThan(10);
  expect(game.results.find(({ player }) => player === "slalom").score).toBeGreaterThan(40);
  expect(game.targets.optional).toContainEqual(game.ownOptional);
  expect(game.submissions[0]).toMatchObject({ isRevealed: false, answer: "accepted" });
  expect(game.submissions.find(({ isBest }) => isBest).planner).toBe("beam");
  expect((await call("contests.overview")).numPlayed).toBeGreaterThanOrEqual(2);
  const theirs = await (await fetch(`${arena}/api/ranking/practice`)).json();
  const totals = async () =>
    (await call("standings.table", { upTo: theirs.game_id })).standings.map(({ player, total }) => [player, total]);
  await expect.poll(totals).toEqual(theirs.ranking.map(({ user_id, point }) => [user_id, point]));

  const port = new URL(dashboard).port;
  expect(await slalom(["start", "--port", port, "--db", db])).toMatchObject({
    code: 2,
    stderr: `error: cannot listen on 127.0.0.1, port ${port}: the port is already in use: choose another with --port\n`,
  });
  const children = findChildren(start.child.pid);
  expect(Object.keys(children).sort()).toEqual(["arena", "bot", "web"]);
  expect((await start.stop("SIGINT")).code).toBe(0);
  for (const pid of Object.values(children)) expect(() => process.kill(pid, 0)).toThrow("ESRCH");
});
