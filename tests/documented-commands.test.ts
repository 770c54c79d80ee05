// Runs each command of the README and the runbook as written, in a checkout of its own. Only the addresses are swapped.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { serveProxy } from "@slalom/testing/http";
import { python } from "@slalom/testing/optional-parts";
import { freePort, isAlive, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { serveArena } from "./support/arena";
import { copyCheckout } from "./support/checkout";

const manual = ["README.md", "docs/operations.md"].map((file) => readFileSync(file, "utf8")).join("\n");
const blocksOf = (language) =>
  [...manual.matchAll(new RegExp(`^\`\`\`${language}\n([^\`]*)`, "gm"))].map(([, text]) => text);
const COMMANDS = new Set([
  ...blocksOf("sh").flatMap((block) => block.trim().replace(/ +#.*/g, "").split("\n")),
  ...manual.match(/(?<=`)(npm|slalom) [^`]*(?=`)|(?<=^Exec\w+=).*/gm),
]);

let checkout;
beforeAll(() => {
  checkout = copyCheckout();
});
afterEach(async () => {
  // A command may have put itself in the background, so `start` is stopped by the id that it logs.
  for (const { pid, ended } of started.splice(0)) {
    if (isAlive(pid)) process.kill(pid, "SIGTERM");
    await ended();
  }
  await stopAll();
  for (const name of [".env", "data"]) rmSync(join(checkout.folder, name), { recursive: true, force: true });
});

const [started, covered] = [[], new Set()];

/** Declares a test of these commands, which it gets as functions that run them with some addresses swapped. */
function documented(name, commands, check) {
  for (const command of commands) covered.add(command);
  const runners = commands.map(
    (command) =>
      (swaps = {}, env = {}) =>
        checkout.shell(
          Object.entries(swaps).reduce((text, [from, to]) => text.replaceAll(from, to), command),
          env,
        ),
  );
  test(name, () => check(...runners));
}

async function whenStarted(readLog) {
  await expect.poll(readLog).toMatch(/Started as process/);
  const [, pid, dashboard] = /Started as process (\d+). The dashboard will be at (\S+)/.exec(readLog());
  started.push({ pid: Number(pid), ended: () => expect.poll(() => isAlive(pid)).toBe(false) });
  return { pid: Number(pid), dashboard };
}

/** A server in mid-game that knows the docs' tokens. With `hasEnvFile`, the runbook's `.env` names it. */
async function serveContest({ hasEnvFile } = {}) {
  const players = new Map(["your-token", "token0001"].map((token) => [token, "us"]));
  const arena = await serveArena({ players, games: 720, countdown: -8000 });
  if (hasEnvFile)
    writeFileSync(join(checkout.folder, ".env"), blocksOf("ini")[0].replace("https://contest.example", arena.url));
  const scores = () => arena.contest.games.flatMap(({ submissions }) => submissions.map(({ score }) => score));
  return { ...arena, isPlayed: () => expect.poll(() => Math.max(...scores())).toBeGreaterThan(40) };
}

documented(
  "with no server, it plays its own arena, and moves past a port that is taken",
  ["npm start"],
  async (run) => {
    const taken = createServer()
      .on("error", () => {})
      .listen(3000, "127.0.0.1");
    onTestFinished(() => taken.close());
    const start = run();
    const { dashboard } = await whenStarted(() => start.stderr);
    expect(Number(new URL(dashboard).port)).toBeGreaterThan(3000);
    await start.says(/joined at game 1/);
    await start.says(/Dashboard: /);
    expect(await (await fetch(`${dashboard}/api/health`)).json()).toMatchObject({ contestId: 1 });
  },
);

documented(
  "the tests run, and the help prints",
  ["npm test", "npm run -s slalom -- --help"],
  async (runTests, help) => {
    expect(await runTests().ended).toMatchObject({ code: 0, stdout: expect.stringContaining("1 passed") });
    expect((await help().ended).stdout).toContain("Usage: slalom");
  },
);

for (const [address, token] of [
  ["https://contest.example", "your-token"],
  ["http://localhost:8080", "token0001"],
]) {
  documented(`it plays ${address}`, [`GAME_SERVER=${address} TOKEN=${token} npm start`], async (run) => {
    const arena = await serveContest();
    const start = run({ [address]: arena.url });
    await whenStarted(() => start.stderr);
    await arena.isPlayed();
  });
}

documented(
  "it plays with the starter planner beside its own",
  ["npm start -- --planner 'cmd:python3 examples/starter.py' --planner raceline"],
  async (run) => {
    await serveContest({ hasEnvFile: true });
    const start = run();
    await whenStarted(() => start.stderr);
    await start.says(/opened contest 1/);
    const { db } = openRecords(join(checkout.folder, "data/slalom.db"));
    const scoring = async () =>
      (await db.plannerScore.findMany({ where: { score: { gte: 30 } } })).map(({ planner }) => planner);
    await expect
      .poll(scoring)
      .toEqual(expect.arrayContaining(["raceline", ...(python ? ["cmd:python3 examples/starter.py"] : [])]));
  },
);

documented("on every address, the dashboard asks for the password", ["npm start -- --host 0.0.0.0"], async (run) => {
  await serveContest({ hasEnvFile: true });
  const start = run({}, { SLALOM_PASSWORD: crypto.randomUUID() });
  const base = (await whenStarted(() => start.stderr)).dashboard.replace("0.0.0.0", "127.0.0.1");
  await start.says(/Dashboard: http:..0.0.0.0/);
  expect((await fetch(base)).status).toBe(401);
  expect(Object.keys(await (await fetch(`${base}/api/health`)).json())).toEqual(["isHealthy", "state"]);
});

documented(
  "it practises on a bad network",
  [
    "slalom arena --port 8080 --fault-rate 0.25 --latency 120 &",
    "GAME_SERVER=http://127.0.0.1:8080 TOKEN=practice slalom start",
  ],
  async (runArena, runStart) => {
    const swaps = { 8080: await freePort() };
    const arena = runArena(swaps);
    await arena.says(/Arena:/);
    const [, pid] = await checkout
      .shell(`ps -A -ww -o pid=,args= | grep '[s]lalom.js arena --port ${swaps[8080]}' | tail -1`)
      .says(/(\d+) /);
    started.push({ pid: Number(pid), ended: () => arena.ended });
    const start = runStart(swaps);
    await whenStarted(() => start.stderr);
    await start.says(/joined at game/);
    await start.says(/warning: (state|plan|history|ranking) /);
  },
);

documented(
  "under nohup it outlives a hang-up, and can be asked, exported and backed up",
  [
    "nohup npm start > slalom.log 2>&1 &",
    "slalom status",
    "slalom status --json",
    "slalom export game",
    "slalom backup copy.db",
    "slalom reload",
  ],
  async (runStart, status, statusAsJson, exportGame, backUp, reload) => {
    const arena = await serveContest({ hasEnvFile: true });
    await runStart().ended;
    const log = join(checkout.folder, "slalom.log");
    const { pid } = await whenStarted(() => (existsSync(log) ? readFileSync(log, "utf8") : ""));
    process.kill(pid, "SIGHUP");
    await arena.isPlayed();

    expect(await status().ended).toMatchObject({ code: 0, stdout: expect.stringContaining(`Process:    ${pid}`) });
    expect(JSON.parse((await statusAsJson().ended).stdout)).toMatchObject({ isHealthy: true, pid });
    await expect.poll(async () => JSON.parse((await exportGame().ended).stdout).required).toHaveLength(10);
    await backUp().ended;
    expect(readFileSync(join(checkout.folder, "copy.db"), "latin1")).toContain(arena.url);
    expect((await reload().ended).stdout).toContain("no planner has changed");
  },
);

documented(
  "the systemd unit starts and reloads",
  ["/usr/bin/env node scripts/slalom.js start", "/usr/bin/env node scripts/slalom.js reload"],
  async (runStart, reload) => {
    const arena = await serveContest({ hasEnvFile: true });
    const start = runStart();
    await whenStarted(() => start.stderr);
    await arena.isPlayed();
    expect((await reload().ended).code).toBe(0);
  },
);

documented(
  "it plays through a proxy",
  ["HTTP_PROXY=http://proxy.example:3128 HTTPS_PROXY=http://proxy.example:3128 npm start"],
  async (run) => {
    const arena = await serveContest({ hasEnvFile: true });
    const proxy = await serveProxy(arena);
    const start = run({ "http://proxy.example:3128": proxy.url });
    await whenStarted(() => start.stderr);
    await arena.isPlayed();
    expect(proxy.seen).toEqual(new Set([`127.0.0.1:${arena.port}`]));
  },
);

test("the commands above are those that the docs show", () => {
  expect(covered).toEqual(COMMANDS);
});
