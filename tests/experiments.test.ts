import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { createServer as createTlsServer } from "node:tls";
import { getRun, listRuns } from "@slalom/db";
import { runExperiment } from "@slalom/experiments";
import { Dispatcher, runWorker, withRemoteWorkers } from "@slalom/experiments/remote";
import { computeHeadline, getConditions, listInequalities } from "@slalom/experiments/statistics";
import { evaluate } from "@slalom/sim";
import { solverVersion } from "@slalom/solver";
import { SUITES } from "@slalom/testing/games";
import { redisServer } from "@slalom/testing/optional-parts";
import { isAlive, json, launch, output, slalom, startRedis, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { Redis } from "ioredis";
import { afterEach, describe, expect, onTestFinished, test } from "vitest";
import { serveArena } from "./support/arena";
import { launchBot } from "./support/bot-process";

afterEach(stopAll);

function program(source) {
  const file = scratch("program.cjs");
  writeFileSync(file, `const fs = require("node:fs"); const input = fs.readFileSync(0, "utf8"); ${source}`);
  return `"${process.execPath}" "${file}"`;
}

const playedIn = async ({ db }, id = 1) =>
  (await listRuns(db)).length < id ? 0 : (await getRun(db, id)).games.filter(({ trials }) => trials[0]).length;

test("bench shows each game against par, and its run can be a side of compare", async () => {
  const db = ["--db", scratch("slalom.db")];
  const table = await output(["bench", "--planner", "stop-and-go", "--games", "hard", "--threads", 1, ...db]);
  expect(table).toMatch(/^unit-circle +\d\d +150 +\d\d\.\d% +\d{3}$/m);
  expect(table).toMatch(/^all +7 [\s\S]*worst games[\s\S]*First plan: median[\s\S]*Peak memory: \d+ MiB/m);
  expect(await json(["compare", "stop-and-go", "run:1", "--json", ...db])).toMatchObject({
    games: 7,
    difference: 0,
    ties: 7,
    faults: [],
  });
  expect((await slalom(["compare", "sample", "run:1", "--games", "standard", ...db])).stderr).toContain(
    'run 1 has not played the game "inner-1"',
  );
});

test("compare finds a better planner, and the sequential test stops early", async () => {
  const result = await json([
    "compare",
    "stop-and-go",
    "sample",
    "--games",
    500,
    "--sequential",
    "--by",
    "wins",
    "--json",
    "--db",
    scratch("slalom.db"),
  ]);
  expect(result).toMatchObject({ sequential: { verdict: "a", hasStoppedEarly: true }, losses: 0, winRate: 1 });
  expect(result.games).toBeLessThan(100);
  expect(result.interval[0]).toBeGreaterThan(20);
  expect(result.difference).toBeCloseTo(result.results.reduce((sum, { a, b }) => sum + a - b, 0) / result.games, 9);
  expect(Object.keys(result.families)).toHaveLength(6);
});

test.each([
  ["crash", 'console.error("no luck\\nat all"); process.exit(3)', "it ended with code 3:\nno luck\nat all"],
  ["overrun", "setInterval(() => {}, 99)", "it was still running after 2 s"],
  ["illegal", 'console.log("[1, 2]")', "it has 2 angles, not 300"],
  ["illegal", 'console.log("10\\n".repeat(300))', "an angle is not strictly within ±10"],
  ["illegal", 'console.log("hello")', 'its output, line 1: angle 1 is "hello", which is not a finite number'],
])("a program's %s scores 0 and is flagged", async (fault, source, detail) => {
  const result = await json([
    "compare",
    `cmd:${program(source)}`,
    "stop-and-go",
    "--games",
    2,
    "--seconds",
    fault === "overrun" ? 1 : 60,
    "--json",
    "--db",
    scratch("slalom.db"),
  ]);
  expect(result).toMatchObject({ games: 2, meanA: 0, losses: 2, faults: Array(2).fill({ side: "A", fault, detail }) });
});

test("two programs get the same games and seeds, take turns to go first, and never outnumber the cores", async () => {
  const journal = scratch("journal");
  const side = (name) =>
    program(`const note = (event) => fs.appendFileSync(${JSON.stringify(journal)}, JSON.stringify({ event, name: "${name}", seed: process.env.SLALOM_SEED, token: process.env.TOKEN, input }) + "\\n");
      note(1); setTimeout(() => { note(-1); console.log("0\\n".repeat(300)); }, 100);`);
  const args = [
    "compare",
    `cmd:${side("a")}`,
    `text:${side("b")}`,
    "--games",
    6,
    "--jobs",
    200,
    "--seconds",
    30,
    "--json",
    "--db",
    scratch("slalom.db"),
  ];
  expect(await json(args, { env: { TOKEN: "hush" } })).toMatchObject({ ties: 6, faults: [] });

  const notes = readFileSync(journal, "utf8").trim().split("\n").map(JSON.parse);
  let busy = 0;
  for (const { event, token } of notes) {
    busy += event;
    expect({ isWithinCores: busy <= availableParallelism(), token }).toEqual({ isWithinCores: true });
  }
  const pairs = [...new Set(notes.map(({ seed }) => seed))].map((seed) =>
    notes.filter((note) => note.seed === seed && note.event === 1),
  );
  expect(pairs.map((pair) => pair.map(({ name }) => name).join("")).sort()).toEqual([
    "ab",
    "ab",
    "ab",
    "ba",
    "ba",
    "ba",
  ]);
  for (const pair of pairs) {
    const [a, b] = pair.toSorted((x, y) => x.name.localeCompare(y.name));
    expect(b.input.split("\n")[1]).toBe(Object.values(JSON.parse(a.input).required[0]).join(" "));
  }
});

test("an interrupted run resumes, and keeps what it had", async () => {
  const records = openRecords();
  const args = [
    "compare",
    "beam",
    "sample",
    "--games",
    12,
    "--seconds",
    0.2,
    "--jobs",
    1,
    "--json",
    "--db",
    records.file,
  ];
  const first = launch(args);
  await expect.poll(() => playedIn(records)).toBeGreaterThan(1);
  expect(await first.stop("SIGINT")).toMatchObject({ code: 130, stdout: "" });
  const kept = (await getRun(records.db, 1)).games.filter(({ trials }) => trials[0]);

  const { stdout, stderr } = await slalom(args);
  expect(stderr).toContain(`Resuming run 1 after ${kept.length} of 12 games`);
  expect(JSON.parse(stdout)).toMatchObject({ run: 1, games: 12 });
  expect((await getRun(records.db, 1)).games.slice(0, kept.length)).toEqual(kept);
});

const STRAIGHT = "yes 0 | head -300";

test("a game in which the runner was stopped is played again, and a program ends with a killed runner", async () => {
  const [log, records] = [scratch("log"), openRecords()];
  const command = `cmd:echo $$ >> ${log}; [ $(wc -l < ${log}) = 2 ] || exec sleep 99; ${STRAIGHT}`;
  const pids = () => (existsSync(log) ? readFileSync(log, "utf8").trim().split("\n").map(Number) : []);
  const runner = launch(["bench", "--planner", command, "--games", 2, "--seconds", 60, "--db", records.file]);
  await expect.poll(pids).toHaveLength(1);
  runner.child.kill("SIGSTOP");
  process.kill(pids()[0], "SIGKILL");
  runner.child.kill("SIGCONT");
  await expect.poll(pids).toHaveLength(3);
  expect((await getRun(records.db, 1)).games[0].trials).toMatchObject([{ fault: null }]);
  await runner.stop("SIGKILL");
  await expect.poll(() => isAlive(pids()[2])).toBe(false);
});

test("a run pins its files and budgets, and a stored side lends its budget", async () => {
  const [script, { db }, lines] = [scratch("mine.sh"), openRecords(), []];
  const run = (experiment, signal = new AbortController().signal) =>
    runExperiment(
      { kind: "compare", defaultGames: "2", defaults: { seconds: 1, threads: 1 }, seed: 1, ...experiment },
      { db, signal, log: (line) => lines.push(line), showProgress: () => ({ update() {}, stop() {} }) },
    );
  const sides = [`cmd:sh ${script}`, "cmd:exit 1"];
  writeFileSync(script, "true");
  await run({ sides, seconds: 20 }, AbortSignal.abort());
  writeFileSync(script, STRAIGHT);
  const second = await run({ sides, seconds: 30 });
  expect(lines).toEqual([
    expect.stringContaining(
      `not resuming run 1: A's file ${script} has changed, and A's budget has changed from 20 s to 30 s`,
    ),
  ]);
  expect([second.id, computeHeadline(second.games).failures]).toEqual([2, 2]);

  const inequalities = (run) => listInequalities([0, 1].map((side) => getConditions(run, side)));
  expect(inequalities(await run({ sides: [sides[0], "run:2"] }))).toEqual([]);
  expect(inequalities(await run({ sides: [sides[0], "run:2"], seconds: 9 }))).toEqual([
    "The budgets differ: 9 s on 1 thread against 30 s on 1 thread.",
  ]);
});

test("several sides are ranked by rank points, and a run can be noted and deleted", async () => {
  const db = ["--db", scratch("slalom.db")];
  const { ranking } = await json(["compare", "sample", "stop-and-go", "cmd:exit 1", "--games", 3, "--json", ...db]);
  expect(ranking).toMatchObject([
    { side: "B", rankPoints: 3 * 4 ** 15, wins: [3, 0, 3] },
    { side: "A", share: 0.75 },
    { side: "C", meanScore: 0 },
  ]);
  await output(["runs", "note", 1, "three of them", ...db]);
  expect(await output(["runs", ...db])).toMatch(/3\/3 +3 +by rank points: B 100%, A 75%, C 56% +three of them/);
  await output(["runs", "delete", 1, ...db], { input: "y\n" });
  expect((await slalom(["runs", 1, ...db])).stderr).toContain("there is no run 1");
});

describe.skipIf(!redisServer)("with Redis", () => {
  async function openRedis() {
    const redis = await startRedis();
    const env = { REDIS_URL: redis.url };
    const startWorker = async (name) => {
      const worker = launch(["worker", "--name", name, "--threads", 1], { env });
      await worker.says(/is ready/);
      return worker;
    };
    return Object.assign(redis, { env, startWorker });
  }
  const COMPARE = ["compare", "beam", "sample", "--games", 8, "--seconds", 0.4, "--json"];

  test("a killed worker's job is run again and counted once, and both sides of a pair share a worker", async () => {
    const [{ env, startWorker }, records] = [await openRedis(), openRecords()];
    const [doomed, steady] = await Promise.all([startWorker("doomed"), startWorker("steady")]);
    const comparing = json([...COMPARE, "--db", records.file], { env });
    const [, job] = await doomed.says(/took job \S+\n.*took job (\S+)/);
    await doomed.stop("SIGKILL");

    expect(await comparing).toMatchObject({ games: 8, faults: [] });
    expect(steady.stderr).toContain(`took job ${job}`);
    const machines = (await getRun(records.db, 1)).games.map(({ trials }) =>
      trials.map(({ machine }) => machine.split(" ")[0]).join(),
    );
    expect(new Set(machines)).toEqual(new Set(["doomed,doomed", "steady,steady"]));
    expect(await records.db.trial.count()).toBe(16);
  });

  test("with no worker, a worker of another version, or no Redis, the command says so", async () => {
    const { env, url, stop } = await openRedis();
    const args = [...COMPARE, "--db", scratch("slalom.db")];
    expect(await slalom(args, { env })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("no worker of version"),
    });

    const [leave, lines] = [new AbortController(), []];
    const old = runWorker({
      url,
      version: "ancient",
      name: "relic",
      cores: 1,
      signal: leave.signal,
      log: (line) => lines.push(line),
    });
    await expect.poll(() => lines).toHaveLength(1);
    expect((await slalom(args, { env })).stderr).toContain('refused worker "relic": it runs version "ancient"');
    leave.abort();
    await old;

    await stop();
    for (const command of [args, ["worker"]]) {
      const { code, stderr } = await slalom(command, { env: { REDIS_URL: url.replace("//", "//:hush@") } });
      expect({ code, stderr }).toEqual({
        code: 1,
        stderr: `error: Redis at ${new URL(url).host} does not answer, or refuses the login: check it, or unset REDIS_URL\n`,
      });
    }
  });

  test.each(["Redis", "the last worker"])(
    "when %s dies in mid-run, the command ends and can be resumed",
    async (victim) => {
      const [redis, records] = [await openRedis(), openRecords()];
      const worker = await redis.startWorker("only");
      const comparing = slalom([...COMPARE, "--db", records.file], { env: redis.env });
      await expect.poll(() => playedIn(records)).toBeGreaterThan(0);
      await (victim === "Redis" ? redis : worker).stop("SIGKILL");
      expect(await comparing).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/error: (Redis at|no worker).*resumes run 1\n$/),
      });
    },
  );

  test("a worker refuses a job that names a command, and its plans are scored again by whoever asked", async () => {
    const { url, startWorker } = await openRedis();
    await startWorker("helper");
    const dispatcher = new Dispatcher({ url, version: solverVersion(), log: () => {} });
    onTestFinished(() => dispatcher.close());
    await dispatcher.refreshWorkers();
    const { game } = SUITES.standard[0];
    const job = {
      game,
      seed: 1,
      reference: null,
      sides: [{ kind: "program", command: "true", seconds: 1, threads: 1 }],
    };
    await expect(dispatcher.play(job, new AbortController().signal)).rejects.toThrow(
      "not a game for built-in planners",
    );

    // The local solver finds nothing, and waits until the worker's plan has come.
    const local = { solve: ({ signal }) => new Promise((resolve) => signal.addEventListener("abort", resolve)) };
    const arrived = new AbortController();
    const best = await withRemoteWorkers(local, dispatcher).solve({
      game,
      planner: "stop-and-go",
      milliseconds: 60_000,
      signal: arrived.signal,
      onPlan: () => arrived.abort(),
    });
    expect(evaluate(game, best.plan).score).toBe(best.score);
    expect(best.score).toBeGreaterThan(40);
  });

  test("old queues go, the own one is bounded and expires, and a full Redis is named as that", async () => {
    const { url, startWorker } = await openRedis();
    const redis = new Redis(url);
    onTestFinished(() => redis.disconnect());
    await redis.xadd("bull:slalom-old:events", "1-1", "event", "completed");
    await startWorker("helper");
    const dispatcher = new Dispatcher({ url, version: solverVersion(), log: () => {} });
    onTestFinished(() => dispatcher.close());
    const job = {
      game: SUITES.standard[0].game,
      seed: 1,
      reference: null,
      sides: [{ planner: "sample", seconds: 1, threads: 1, settings: {} }],
    };
    for (let i = 0; i < 80; i++) await dispatcher.play(job, new AbortController().signal);
    await dispatcher.refreshWorkers();
    const events = `bull:slalom-${solverVersion()}:events`;
    expect(await redis.keys("*slalom-old*")).toEqual([]);
    expect(await redis.xlen(events)).toBeLessThan(160);
    expect(await redis.ttl(events)).toBeGreaterThan(0);

    await redis.config("SET", "maxmemory", 1);
    await expect(dispatcher.refreshWorkers()).rejects.toThrow("is out of memory");
  });

  test("over TLS, it names the server", async () => {
    const names = [];
    const front = createTlsServer({
      SNICallback: (name, done) => names.push(name) && done(new Error("no certificate")),
    }).listen(0, "localhost");
    await once(front, "listening");
    const dispatcher = new Dispatcher({
      url: `rediss://localhost:${front.address().port}`,
      version: "v",
      log: () => {},
    });
    onTestFinished(() => dispatcher.close().then(() => front.close()));
    await expect.poll(() => names).toContain("localhost");
  });

  test("the bot offers its games to the workers, and plays as before when Redis vanishes", async () => {
    const [redis, records] = [await openRedis(), openRecords()];
    const worker = await redis.startWorker("helper");
    const arena = await serveArena({ speed: 4, games: 720, countdown: 3000 });
    launchBot(arena, records, redis.env);
    await worker.says(/took job/);
    await redis.stop("SIGKILL");
    const { id } = arena.contest.games.at(-1);
    await arena.reach(id + 1, 18_000);
    for (const gameId of [id, id + 1]) expect(arena.scoreIn(gameId)).toBeGreaterThan(40);
  });
});
