import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { dirname, join } from "node:path";
import { getRequestListener } from "@hono/node-server";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { launchBot, openRecords, POLLING, parOf, serveArena, TOKEN } from "./support/harness";
import { openssl } from "./support/optional-parts";
import { launch, queryPath, slalom, startWeb, stopAll } from "./support/processes";
import { scratch } from "./support/scratch";

afterEach(stopAll);

const storedPlans = async (records) =>
  (await records.game(1))?.submissions
    .filter(({ stampedAt }) => stampedAt !== null)
    .map(({ stampedAt, plan }) => [stampedAt, plan?.join(" ")]);

test("killed 3 s and again 10 s into a game, it rejoins, scores, and stores everything once", async () => {
  const records = openRecords();
  const arena = await serveArena({ games: 1, countdown: 1000 });
  let bot = launchBot(arena, records);
  for (const time of [3000, 10_000]) {
    await arena.reach(1, time);
    await bot.stop("SIGKILL");
    bot = launchBot(arena, records);
  }
  const restartedAt = arena.stamp();
  await records.ranked(1);
  expect(await records.contests()).toHaveLength(1);
  expect(await records.standings()).toEqual(arena.contest.standings);
  const sent = arena.submissionsIn(1);
  expect(sent.at(-1).submittedAt).toBeGreaterThan(restartedAt);
  expect(sent.at(-1).score).toBeGreaterThanOrEqual(0.96 * parOf(1));
  await expect
    .poll(() => storedPlans(records), POLLING)
    .toEqual(sent.map(({ submittedAt, plan }) => [submittedAt, plan]));
});

test("a plan that was sent but never stored is fetched back from the server", async () => {
  const records = openRecords();
  const arena = await serveArena({ speed: 8, games: 1, countdown: 0 });
  arena.contest.submitPlan("us", 1, Array(300).fill("+.5"), arena.stamp());
  launchBot(arena, records);
  await expect
    .poll(async () => (await storedPlans(records))?.[0], POLLING)
    .toEqual([arena.submissionsIn(1)[0].submittedAt, Array(300).fill("+.5").join(" ")]);
});

test.each(["SIGINT", "SIGTERM"])("on %s in mid-game, it sends its best plan, stores it, and exits", async (signal) => {
  const records = openRecords();
  const arena = await serveArena({ games: 1, countdown: -8000 });
  const bot = launchBot(arena, records);
  await expect.poll(async () => (await records.game(1))?.draft, { ...POLLING, interval: 2 }).toBeTruthy();
  expect(await bot.stop(signal)).toMatchObject({ code: 0, stdout: "" });

  const { draft, submissions } = await records.game(1);
  expect(arena.submissionsIn(1).at(-1).plan).toBe(draft.join(" "));
  expect(submissions.at(-1)).toMatchObject({ plan: draft, answer: "accepted" });
});

test("a wrong token, a missing one and a second bot each get one line", async () => {
  const [records, arena] = [openRecords(), await serveArena({ countdown: 600_000 })];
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
  await launch(["bot", "--db", "slalom.db"], { cwd: folder, env }).says(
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
  const intercept = (request, next) => (count++ % 3 === 0 ? echoes[(count % 9) >> 2](request.url) : next(request));
  const arena = await serveArena({ intercept, speed: 8, games: 720 });
  const bot = launchBot(arena, records, { SLALOM_DEBUG: "1" });
  await bot.says(/(game \d+: score[\s\S]*){2}/);
  await arena.close();
  await bot.says(/ECONNREFUSED/);
  const { stdout, stderr } = await bot.stop();

  const web = await startWeb(records.file, { env: { TOKEN } });
  const input = { contestId: 1, gameId: (await records.games())[0].gameId };
  const calls = ["live.bot", "live.game", "contests.all", "games.byId"].map((name) => queryPath(name, input));
  const pages = await Promise.all(
    ["/", "/bot", "/api/export/1/archive.json", ...calls].map(async (path) => (await fetch(web.url + path)).text()),
  );
  const files = readdirSync(dirname(records.file)).map((name) =>
    readFileSync(join(dirname(records.file), name), "latin1"),
  );
  expect(pages.join()).toContain("answered 502");
  expect([stdout, stderr, ...pages, ...files].filter((text) => text.includes(TOKEN))).toEqual([]);
});

test("start plays whole games through arena, bot, database and routers, restarts a child that dies, and stops them all", async () => {
  const db = scratch("slalom.db");
  const start = launch(["start", "--port", 0, "--db", db, "--speed", 4, "--threads", 1, "--seed", 1]);
  const [, dashboard] = await start.says(/Dashboard: (\S+)/);
  const [, arena] = await start.says(/Arena: +(\S+)/);
  const children = () =>
    execFileSync("ps", ["-A", "-o", "pid=,ppid=,args="], { encoding: "utf8" })
      .split("\n")
      .map((line) => line.trim().split(/\s+/))
      .filter(([, parent]) => Number(parent) === start.child.pid);
  await start.says(/game 2: score/);
  process.kill(Number(children().find((words) => words.includes("bot"))[0]), "SIGKILL");
  await start.says(/the bot process ended with SIGKILL: restarting it[\s\S]*game 4: score/);

  const call = async (name, input) => (await (await fetch(dashboard + queryPath(name, input))).json()).result.data.json;
  await expect
    .poll(async () => (await call("games.byId", { contestId: 1, gameId: 4 })).rivalPlans.length, POLLING)
    .toBe(3);
  const game = await call("games.byId", { contestId: 1, gameId: 4 });
  expect(game.results).toHaveLength(13);
  expect(game.results.find(({ player }) => player === "slalom").rank).toBeLessThanOrEqual(3);
  expect(game.targets.optional).toContainEqual(game.ownOptional);
  expect(game.submissions[0]).toMatchObject({ isRevealed: false, answer: "accepted", planner: "raceline" });
  expect((await call("contests.overview", { contestId: 1 })).numPlayed).toBeGreaterThanOrEqual(4);
  const theirs = await (await fetch(`${arena}/api/ranking/practice`)).json();
  await expect
    .poll(
      async () =>
        (await call("standings.table", { contestId: 1, upTo: theirs.game_id })).standings.map(({ player, total }) => [
          player,
          total,
        ]),
      POLLING,
    )
    .toEqual(theirs.ranking.map(({ user_id, point }) => [user_id, point]));

  const port = new URL(dashboard).port;
  expect(await slalom(["start", "--port", port, "--db", db])).toMatchObject({
    code: 2,
    stderr: `error: cannot listen on 127.0.0.1, port ${port}: the port is already in use: choose another with --port\n`,
  });
  const pids = children().map(([pid]) => Number(pid));
  expect(pids).toHaveLength(3);
  expect((await start.stop("SIGINT")).code).toBe(0);
  for (const pid of pids) expect(() => process.kill(pid, 0)).toThrow("ESRCH");
});
