// Runs each command of the README, the tutorial, the runbook and the library's page as written, in a checkout of its own.
// Only addresses are swapped, and the sizes of experiments.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { listen } from "@slalom/arena";
import { serveProxy } from "@slalom/testing/http";
import { python } from "@slalom/testing/optional-parts";
import { freePort, isAlive, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { serveArena } from "./support/arena";
import { copyCheckout } from "./support/checkout";

const PAGES = ["README.md", "docs/tutorial.md", "docs/operations.md", "docs/library.md"];
const manual = PAGES.map((file) => readFileSync(file, "utf8")).join("\n");
const findBlocks = (language) =>
  [...manual.matchAll(new RegExp(`^\`\`\`${language}\n([\\s\\S]*?)^\`\`\``, "gm"))].map(([, text]) => text);
const COMMANDS = new Set([
  ...findBlocks("sh").flatMap((block) => block.trim().replace(/ +#.*/g, "").split("\n")),
  ...manual.match(/(?<=`)(npm|slalom) [^`]*(?=`)|(?<=^Exec\w+=).*/gm),
]);
const SLALOM = "npm run -s slalom --";

let checkout;
beforeAll(() => {
  checkout = copyCheckout();
  for (const [, name, code] of manual.matchAll(/Save this as `(.+)`:\n\n```\w+\n([\s\S]*?)^```/gm))
    writeFileSync(inCheckout(name), code);
});
afterEach(async () => {
  // A command may have put itself in the background, so `start` is stopped by the id that it logs.
  for (const { pid, ended } of started.splice(0)) {
    if (isAlive(pid)) process.kill(pid, "SIGTERM");
    await ended();
  }
  await stopAll();
  for (const name of [".env", "data"]) rmSync(inCheckout(name), { recursive: true, force: true });
});

const started = [];
const covered = new Set();
const inCheckout = (name) => join(checkout.folder, name);

/** Declares a test of these commands, which it gets as functions that run them with some text swapped. */
function documented(name, commands, check, { needs = true } = {}) {
  for (const command of commands) covered.add(command);
  const runners = commands.map(
    (command) =>
      (swaps = {}, env = {}) =>
        checkout.shell(
          Object.entries(swaps).reduce((text, [from, to]) => text.replaceAll(from, to), command),
          env,
        ),
  );
  test.skipIf(!needs)(name, () => check(...runners));
}

/** Everything that a command printed. It must succeed. */
async function finish(program) {
  const { code, stdout, stderr } = await program.ended;
  expect(code, stderr).toBe(0);
  return stdout + stderr;
}

async function whenStarted(readLog) {
  await expect.poll(readLog).toMatch(/Started as process/);
  const [, pid, dashboard] = /Started as process (\d+). The dashboard will be at (\S+)/.exec(readLog());
  started.push({ pid: Number(pid), ended: () => expect.poll(() => isAlive(pid)).toBe(false) });
  return { pid: Number(pid), dashboard };
}

async function whenScoring(start, planners) {
  await start.says(/opened contest 1/);
  const { db } = openRecords(inCheckout("data/slalom.db"));
  const listScoring = async () =>
    (await db.plannerScore.findMany({ where: { score: { gte: 30 } } })).map(({ planner }) => planner);
  await expect.poll(listScoring).toEqual(expect.arrayContaining(planners));
}

/** A server in mid-game that knows the docs' token. With `hasEnvFile`, the runbook's `.env` names it. */
async function serveContest({ hasEnvFile } = {}) {
  const players = new Map([["your-token", "us"]]);
  const arena = await serveArena({ players, games: 720, countdown: -8000 });
  if (hasEnvFile) writeFileSync(inCheckout(".env"), findBlocks("ini")[0].replace("https://contest.example", arena.url));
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

documented("the tests run, and the help prints", ["npm test", `${SLALOM} --help`], async (runTests, help) => {
  expect(await runTests().ended).toMatchObject({ code: 0, stdout: expect.stringContaining("1 passed") });
  expect((await help().ended).stdout).toContain("Usage: slalom");
});

documented(
  "the README's animation is drawn",
  [`${SLALOM} solve examples/game.json --seed 1 | ${SLALOM} draw examples/game.json - --out docs/flight.svg --force`],
  async (draw) => {
    const [, score] = /^score (\d+)/m.exec(await finish(draw({ "--seed 1": "--planner stop-and-go" })));
    expect(readFileSync(inCheckout("docs/flight.svg"), "utf8")).toContain(`that scores ${score}<`);
  },
);

const ON_REAL_SERVER = "GAME_SERVER=https://contest.example TOKEN=your-token npm start";
const ON_ORGANISERS_SERVER = "GAME_SERVER=http://localhost:8080 TOKEN=token0001 npm start";

// The second command differs from the first only in its two values, so one start serves for both.
documented("it plays the server that the environment names", [ON_REAL_SERVER, ON_ORGANISERS_SERVER], async (run) => {
  const arena = await serveContest();
  const start = run({ "https://contest.example": arena.url });
  await whenStarted(() => start.stderr);
  await arena.isPlayed();
});

documented(
  "it plays with the starter planner beside its own",
  ["npm start -- --planner 'cmd:python3 examples/starter.py' --planner raceline"],
  async (run) => {
    await serveContest({ hasEnvFile: true });
    const start = run();
    await whenStarted(() => start.stderr);
    await whenScoring(start, ["raceline", ...(python ? ["cmd:python3 examples/starter.py"] : [])]);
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
    `${SLALOM} arena --port 8080 --fault-rate 0.25 --latency 120 &`,
    "GAME_SERVER=http://127.0.0.1:8080 TOKEN=practice npm start",
  ],
  async (runArena, runStart) => {
    const port = await freePort();
    await runArena({ 8080: `${port} --rivals 0` }).says(/Arena:/);
    const start = runStart({ 8080: port });
    await whenStarted(() => start.stderr);
    await start.says(/joined at game/);
    await start.says(/warning: (state|plan|history|ranking) /);
  },
);

documented(
  "under nohup it outlives a hang-up, and can be asked, backed up, reloaded, stopped and restored",
  [
    "nohup npm start > slalom.log 2>&1 &",
    `${SLALOM} status`,
    `${SLALOM} backup team-backup.db`,
    `${SLALOM} reload`,
    `kill "$(${SLALOM} status --json | node -p 'JSON.parse(fs.readFileSync(0)).pid')"`,
    `${SLALOM} restore --yes`,
  ],
  async (runStart, status, backUp, reload, stop, restore) => {
    const arena = await serveContest({ hasEnvFile: true });
    await runStart().ended;
    const log = inCheckout("slalom.log");
    const { pid } = await whenStarted(() => (existsSync(log) ? readFileSync(log, "utf8") : ""));
    process.kill(pid, "SIGHUP");
    await arena.isPlayed();

    expect(await finish(status())).toMatch(new RegExp(`Process: +${pid}`));
    await finish(backUp());
    expect(readFileSync(inCheckout("team-backup.db"), "latin1")).toContain(arena.url);
    expect(await finish(reload())).toContain("no planner has changed");

    const backups = inCheckout("data/slalom.db-backups");
    await expect
      .poll(() => existsSync(backups) && readdirSync(backups).some((name) => name.endsWith(".db")))
      .toBe(true);
    await finish(stop());
    await expect.poll(() => isAlive(pid)).toBe(false);
    await finish(restore());
    expect(readdirSync(inCheckout("data"))).toContainEqual(expect.stringContaining("slalom.db.replaced-"));
  },
);

documented("a test alert reaches the webhook", [`${SLALOM} alert`], async (alert) => {
  const posts = [];
  const webhook = await listen(async (request) => new Response(`${posts.push(await request.text())}`), 0);
  onTestFinished(webhook.close);
  await finish(alert({}, { SLALOM_WEBHOOK: `http://127.0.0.1:${webhook.port}/hook` }));
  expect(posts).toEqual([expect.stringContaining("test alert")]);
});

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

documented(
  "the tutorial's game is solved, scored and drawn",
  [
    `${SLALOM} solve examples/game.json --seconds 2 > plan.json`,
    `${SLALOM} eval examples/game.json plan.json`,
    `${SLALOM} draw examples/game.json plan.json --out plan.svg`,
  ],
  async (solve, evaluate, draw) => {
    const [, score] = /^score (\d+)/m.exec(await finish(solve({ "--seconds 2": "--seconds 0.2 --threads 1" })));
    expect(await finish(evaluate())).toContain(`score ${score}\n`);
    await finish(draw());
    expect(readFileSync(inCheckout("plan.svg"), "utf8")).toContain(`that scores ${score}<`);
  },
);

const FIRST_GUESS = "'cmd:python3 mine.py 0.3 1'";
const TUNED = "cmd:python3 mine.py 0.8 6";

documented(
  "the tutorial's planner is tried, measured, compared and tuned",
  [
    `${SLALOM} solve examples/game.json --planner ${FIRST_GUESS} > my-plan.json`,
    `${SLALOM} bench --planner ${FIRST_GUESS} --games 24 --seconds 1`,
    `${SLALOM} compare 'cmd:python3 mine.py 0.3 4' ${FIRST_GUESS} --games 24`,
    `${SLALOM} tune 'cmd:python3 mine.py {braking} {detour}' --param braking=0.2..1 --param detour=0..10 --start braking=0.3 --start detour=1 --trials 30 --games 24`,
    `${SLALOM} runs`,
  ],
  async (solve, bench, compare, tune, runs) => {
    const small = { "--games 24": "--games 2 --start-up 30", "--trials 30": "--trials 3 --check-games 2" };
    expect(await finish(solve())).toMatch(/^score [4-9]\d,/m);
    expect(await finish(bench(small))).toMatch(/^all +2 +[3-9]\d/m);
    expect(await finish(compare(small))).toContain("difference");
    expect(await finish(tune(small))).toContain("--planner 'cmd:python3 mine.py 0.");
    expect(await finish(runs())).toMatch(/\{braking\}.*\n.* against .*\n.*mean score/);
  },
  { needs: python },
);

documented(
  "the tutorial's planner plays a practice contest",
  [`npm start -- --planner '${TUNED}'`],
  async (run) => {
    const start = run({ "npm start --": "npm start -- --rivals 0 --speed 2" });
    await whenStarted(() => start.stderr);
    await whenScoring(start, [TUNED]);
  },
  { needs: python },
);

documented(
  "the tutorial's planner plays a real server",
  [`${ON_REAL_SERVER} -- --planner '${TUNED}' --planner raceline`],
  async (run) => {
    const start = run({ "https://contest.example": (await serveContest()).url });
    await whenStarted(() => start.stderr);
    await whenScoring(start, [TUNED, "raceline"]);
  },
  { needs: python },
);

documented(
  "the library's example plays a game",
  [`${SLALOM} arena --port 8080`, "GAME_SERVER=http://127.0.0.1:8080 TOKEN=practice node my-bot.mjs"],
  async (runArena, runBot) => {
    const port = await freePort();
    await runArena({ 8080: `${port} --rivals 0` }).says(/Arena:/);
    expect(await finish(runBot({ 8080: port }))).toMatch(/: ([1-9]\d+) by our evaluator, \1 by the server/);
  },
);

test("the commands above are those that the docs show", () => {
  expect(covered).toEqual(COMMANDS);
});
