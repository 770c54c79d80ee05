// Runs each command of the README and the runbook.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { listBackups } from "@slalom/db";
import { serveProxy, serveWebhook } from "@slalom/testing/http";
import { python } from "@slalom/testing/optional-parts";
import { isAlive } from "@slalom/testing/processes";
import { expect, onTestFinished, test } from "vitest";
import {
  findBlocks,
  findCommands,
  finish,
  ON_REAL_SERVER,
  OPERATOR_PAGES,
  SLALOM,
  serveContest,
  setUpCheckout,
} from "./support/documented";

const { covered, documented, inCheckout, whenScoring, whenStarted } = setUpCheckout(OPERATOR_PAGES);

/** The default planner would keep every core busy for as long as a test lasts. */
const CHEAP = "--threads 1 --planner stop-and-go";
const CHEAP_START = { "npm start": `npm start -- --port 0 ${CHEAP}` };

/** A server that the runbook's `.env` names. */
async function serveWithEnvFile(options) {
  const arena = await serveContest(options);
  const [settings] = findBlocks(OPERATOR_PAGES, "ini");
  writeFileSync(inCheckout(".env"), settings.replace("https://contest.example", arena.url));
  return arena;
}

documented(
  "with no server, it plays its own arena, and moves past a port that is taken",
  ["npm start"],
  async (run) => {
    const taken = createServer()
      .on("error", () => {})
      .listen(3000, "127.0.0.1");
    onTestFinished(() => taken.close());
    const start = run({ "npm start": `npm start -- --rivals 1 ${CHEAP}` });
    const { dashboard } = await whenStarted(() => start.stderr);
    expect(Number(new URL(dashboard).port)).toBeGreaterThan(3000);
    await start.says(/joined at game \d/);
    await start.says(/Dashboard: /);
    const readHealth = async () => (await fetch(`${dashboard}/api/health`)).json();
    await expect.poll(readHealth, { interval: 200 }).toMatchObject({ contestId: 1 });
  },
);

documented("the tests run, and the help prints", ["npm test", `${SLALOM} --help`], async (runTests, help) => {
  expect(await runTests().ended).toMatchObject({ code: 0, stdout: expect.stringContaining("1 passed") });
  expect((await help().ended).stdout).toContain("Usage: slalom");
});

documented(
  "the README's animation is drawn",
  [`${SLALOM} solve examples/game.json --seed 1 | ${SLALOM} draw examples/game.json - --out docs/flight.svg --force`],
  async (draw) => {
    const [, score] = /^score (\d+)/m.exec(await finish(draw({ "--seed 1": CHEAP })));
    expect(readFileSync(inCheckout("docs/flight.svg"), "utf8")).toContain(`that scores ${score}<`);
  },
);

for (const [command, address, token] of [
  [ON_REAL_SERVER, "https://contest.example", "your-token"],
  ["GAME_SERVER=http://localhost:8080 TOKEN=token0001 npm start", "http://localhost:8080", "token0001"],
]) {
  documented(`it plays the server that the environment names, as ${token}`, [command], async (run) => {
    const arena = await serveContest({ token });
    const start = run({ [address]: arena.url, ...CHEAP_START });
    await whenStarted(() => start.stderr);
    await arena.isPlayed();
  });
}

documented(
  "it plays with the starter planner beside its own",
  ["npm start -- --planner 'cmd:python3 examples/starter.py' --planner raceline"],
  async (run) => {
    await serveWithEnvFile({ speed: 3, countdown: 0 });
    const start = run({ "npm start --": "npm start -- --port 0 --threads 1" });
    await whenScoring(start, ["raceline", ...(python ? ["cmd:python3 examples/starter.py"] : [])]);
  },
);

documented(
  "under nohup it outlives a hang-up, and can be asked, backed up, reloaded, changed, stopped and restored",
  [
    "nohup npm start > slalom.log 2>&1 &",
    `${SLALOM} status`,
    `${SLALOM} backup team-backup.db`,
    `${SLALOM} reload`,
    `${SLALOM} use raceline:width=16`,
    `${SLALOM} stop`,
    `${SLALOM} restore`,
  ],
  async (runStart, status, backUp, reload, use, stop, restore) => {
    const arena = await serveWithEnvFile({ speed: 5, countdown: 0 });
    await runStart(CHEAP_START).ended;
    const log = inCheckout("slalom.log");
    const { pid } = await whenStarted(() => (existsSync(log) ? readFileSync(log, "utf8") : ""));
    process.kill(pid, "SIGHUP");
    await arena.isPlayed();

    // On a busy machine the bot may miss a game, and is then unhealthy for a while.
    const healthy = { code: 0, stdout: expect.stringMatching(new RegExp(`Process: +${pid}`)) };
    await expect.poll(() => readFileSync(log, "utf8")).toContain("opened contest 1");
    await expect.poll(() => status().ended, { interval: 1000 }).toMatchObject(healthy);
    await finish(backUp());
    expect(readFileSync(inCheckout("team-backup.db"), "latin1")).toContain(arena.url);
    expect(await finish(reload())).toContain("no planner has changed");
    await expect.poll(() => listBackups(inCheckout("data/slalom.db"))).not.toEqual([]);
    expect(await finish(use())).toContain("raceline:width=16");

    await finish(stop());
    await expect.poll(() => isAlive(pid)).toBe(false);
    await finish(restore({ npm: "echo y | npm" }));
    expect(readdirSync(inCheckout("data"))).toContainEqual(expect.stringContaining("slalom.db.replaced-"));
  },
);

documented("a standby stands by", ["npm start -- --standby"], async (run) => {
  await serveWithEnvFile();
  const start = run({ "--standby": `--standby --port 0 ${CHEAP}` });
  await whenStarted(() => start.stderr);
  await start.says(/standing by/);
});

documented("a test alert reaches the webhook", [`${SLALOM} alert`], async (alert) => {
  const webhook = await serveWebhook();
  await finish(alert({}, { SLALOM_WEBHOOK: webhook.url }));
  expect(webhook.posts).toMatchObject([{ text: expect.stringContaining("test alert") }]);
});

documented(
  "the systemd unit starts and reloads, here through a proxy and with a password on every address",
  ["/usr/bin/env node scripts/slalom.js start", "/usr/bin/env node scripts/slalom.js reload"],
  async (runStart, reload) => {
    const arena = await serveWithEnvFile();
    const proxy = await serveProxy(arena);
    const env = { HTTP_PROXY: proxy.url, SLALOM_PASSWORD: crypto.randomUUID() };
    const start = runStart({ start: `start --host 0.0.0.0 --port 0 ${CHEAP}` }, env);
    const base = (await whenStarted(() => start.stderr)).dashboard.replace("0.0.0.0", "127.0.0.1");
    expect((await fetch(base)).status).toBe(401);
    expect(Object.keys(await (await fetch(`${base}/api/health`)).json())).toEqual(["isHealthy", "state"]);
    await arena.isPlayed();
    expect(proxy.seen).toEqual(new Set([`127.0.0.1:${arena.port}`]));
    expect((await reload().ended).code).toBe(0);
  },
);

test("the commands above are those that the pages show", () => {
  expect(covered).toEqual(findCommands(OPERATOR_PAGES));
});
