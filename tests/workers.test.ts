import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { getRun, listRuns } from "@slalom/db";
import { addWorkers, runWorker } from "@slalom/experiments/remote";
import { InputError } from "@slalom/runtime";
import { evaluate } from "@slalom/sim";
import { scorePlan, solverVersion } from "@slalom/solver";
import { openExperiments, STRAIGHT } from "@slalom/testing/experiments";
import { SUITES } from "@slalom/testing/games";
import { redisServer } from "@slalom/testing/optional-parts";
import { launch, slalom, startRedis, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { saved } from "@slalom/testing/saved-file";
import { scratch } from "@slalom/testing/scratch";
import { makeTunableProgram } from "@slalom/testing/tunable-program";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { openDispatcher as open } from "../packages/experiments/src/remote/dispatcher";
import { makeRedis } from "../packages/experiments/src/remote/redis";
import { FAST, serveArena } from "./support/arena";
import { launchBot } from "./support/bot-process";

const { game } = SUITES.standard[0];
const JOB = { game, seed: 1, sides: [{ planner: "sample", seconds: 60, threads: 1 }] };
const NEVER = new AbortController().signal;
const QUICK = { sides: ["stop-and-go", "sample"], games: "3" };

async function openRedis() {
  const server = await startRedis();
  const client = new Redis(server.url).on("error", () => {});
  onTestFinished(() => {
    client.disconnect();
    return stopAll();
  });
  return Object.assign(server, { client });
}

/** A worker in this process. */
async function startWorker(url, name, options = {}) {
  const leave = new AbortController();
  const lines = [];
  const log = (line) => lines.push(line);
  const ended = runWorker({
    url,
    name,
    log,
    version: solverVersion(),
    cores: 1,
    programs: [],
    signal: leave.signal,
    ...options,
  });
  const stop = () => {
    leave.abort();
    return ended;
  };
  onTestFinished(stop);
  await expect.poll(() => lines[0]).toContain("is ready");
  return { lines, stop };
}

async function openDispatcher(url) {
  const dispatcher = await open(JOB.sides, { url, version: solverVersion(), log: () => {} });
  onTestFinished(() => dispatcher.close());
  return dispatcher;
}

/** Passes connections on to Redis. What a client sends is dropped once `mayPass` says no. */
async function serveRelay(redis, mayPass = () => true) {
  const sockets = [];
  const relay = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: redis.port, host: "127.0.0.1", noDelay: true });
    for (const socket of [near, far]) sockets.push(socket.on("error", () => {}));
    // By the next turn, whatever the client has printed before it sent these bytes has been read too.
    near.on("data", (bytes) => setImmediate(() => mayPass() && far.write(bytes)));
    far.pipe(near);
  }).listen(0, "127.0.0.1");
  await once(relay, "listening");
  const cut = () => {
    for (const socket of sockets) socket.destroy();
    relay.close();
  };
  onTestFinished(cut);
  return { sockets, cut, url: `redis://127.0.0.1:${relay.address().port}` };
}

const listMachines = ({ games }) =>
  new Set(
    games.map(({ trials }) =>
      trials
        .filter(Boolean)
        .map(({ machine }) => machine.split(" ")[0])
        .join(),
    ),
  );

/** A killed worker's job is run again and counted once, and both sides of a pair share a worker. */
async function killWorker() {
  const redis = await openRedis();
  const SECOND_JOB = /took job .+\n[\s\S]*?took job (.+)\n/;
  // The result of the second job never arrives, however late the kill comes.
  const relay = await serveRelay(redis, () => !SECOND_JOB.test(doomed.stderr));
  let doomed;
  // The relay is in this process, which on a busy machine can stall for longer than a new worker waits for Redis.
  for (let attempt = 0; attempt < 5; attempt++) {
    doomed = launch(["worker", "--name", "doomed", "--threads", 1], { env: { REDIS_URL: relay.url } });
    if ((await doomed.says(/is ready|does not answer/))[0] === "is ready") break;
  }
  await doomed.says(/is ready/);
  const { db, run } = openExperiments({ redisUrl: redis.url });
  const comparing = run(QUICK);
  const [, job] = await doomed.says(SECOND_JOB);
  const [steady] = await Promise.all([startWorker(redis.url, "steady"), doomed.stop("SIGKILL")]);

  expect(listMachines(await comparing)).toEqual(new Set(["doomed,doomed", "steady,steady"]));
  expect(steady.lines).toContain(`took job ${job}`);
  expect(await db.trial.count()).toBe(6);
}

/** When Redis or the last worker goes in mid-run, the run ends and can be resumed. */
async function removeInMidRun(victim) {
  const redis = await openRedis();
  const worker = await startWorker(redis.url, "only");
  const { db, run } = openExperiments({ redisUrl: redis.url });
  let ending;
  const onProgress = () => {
    ending ??= victim === "Redis" ? redis.stop("SIGKILL") : worker.stop();
  };
  await expect(run({ ...QUICK, games: "60" }, { onProgress })).rejects.toThrow(/^(Redis at|no worker).*resumes run 1$/);
  await ending;
  expect(await listRuns(db)).toMatchObject([{ isFinished: false }]);
}

/** A worker whose connections die with no reset opens new ones, and plays again. */
async function cutWorkerOff() {
  const redis = await openRedis();
  const { sockets, url } = await serveRelay(redis);
  const { lines } = await startWorker(url, "cut off");
  await (await openDispatcher(redis.url)).play(JOB, NEVER);

  for (const socket of sockets) socket.unpipe().pause();
  await expect.poll(() => lines).toContain("Redis is back");
  expect(await (await openDispatcher(redis.url)).play(JOB, NEVER)).toMatchObject([
    { fault: null, machine: expect.stringMatching(/^cut off/) },
  ]);
}

/** The bot offers its games to the workers, and plays as before when Redis vanishes. */
async function removeRedisFromBot() {
  const redis = await openRedis();
  const records = openRecords();
  const worker = await startWorker(redis.url, "spare");
  const arena = await serveArena({ ...FAST, speed: 4 });
  launchBot(arena, records, { REDIS_URL: redis.url });
  await expect.poll(() => worker.lines.join()).toContain("took job");
  await redis.stop("SIGKILL");
  const { id } = arena.contest.games.at(-1);
  const isPlayedLater = ({ id: laterId, revealAt }) =>
    laterId > id && arena.submissionsIn(laterId).some(({ score, submittedAt }) => score > 40 && submittedAt > revealAt);
  await expect.poll(() => arena.contest.games.some(isPlayedLater)).toBe(true);
  expect(arena.scoreIn(id)).toBeGreaterThan(40);
}

describe.skipIf(!redisServer)("with Redis", () => {
  // Each of these mostly waits for a time-out, so they run side by side, each on a Redis of its own.
  test("a lost worker, connection or Redis costs no game", async () => {
    const removals = ["Redis", "the last worker"].map(removeInMidRun);
    await Promise.all([killWorker(), cutWorkerOff(), removeRedisFromBot(), ...removals]);
  });

  test("with no worker, a worker of another version, or no Redis, the command says so", async () => {
    const { url, stop } = await openRedis();
    const { lines, run } = openExperiments({ redisUrl: url });
    await expect(run(QUICK)).rejects.toThrow("no worker of version");
    const relic = await startWorker(url, "relic", { version: "ancient" });
    await expect(run(QUICK)).rejects.toThrow("no worker of version");
    expect(lines).toEqual([expect.stringContaining('refused worker "relic": it runs version "ancient"')]);
    await relic.stop();

    await stop();
    const env = { REDIS_URL: url.replace("//", "//:hush@") };
    const commands = [["compare", "beam", "sample"], ["worker"]];
    for (const ending of await Promise.all(commands.map((command) => slalom(command, { env })))) {
      expect(ending).toMatchObject({
        code: 1,
        stderr: `error: Redis at ${new URL(url).host} does not answer, or refuses the login: check it, or unset REDIS_URL\n`,
      });
    }
  });

  test("a worker is given only jobs that fit its cores, in compare and in tune", async () => {
    const { url } = await openRedis();
    const { db, lines, run, tune } = openExperiments({ redisUrl: url });
    const small = await startWorker(url, "small");
    await expect(run({ ...QUICK, threads: 2 })).rejects.toThrow(InputError);
    await startWorker(url, "large", { cores: 2 });
    expect(listMachines(await run({ ...QUICK, threads: 2 }))).toEqual(new Set(["large,large"]));
    expect(lines).toContain('refused worker "small": it has too few cores (1) for 2 threads');

    await tune({ planner: "stop-and-go", params: ["seed=1,2"], games: "3", checkGames: 1, threads: 2 });
    expect(listMachines(await getRun(db, 2))).toEqual(new Set(["large,large", "large"]));
    expect(small.lines.join()).not.toContain("took job");
  });

  test("a queue is deleted when its command ends, or ten minutes after it was killed, and a full Redis is named as that", async () => {
    const redis = await openRedis();
    const { url, client } = redis;
    await startWorker(url, "spare");
    const listQueueKeys = async () => (await client.keys("bull:*")).filter((key) => !key.endsWith(":stalled-check"));
    await openExperiments({ redisUrl: url }).run(QUICK);
    await expect.poll(listQueueKeys).toEqual([]);

    // A command that Redis hears no more of is as good as killed.
    const relay = await serveRelay(redis);
    await (await openDispatcher(relay.url)).play(JOB, NEVER);
    expect(await client.keys("bull:*:completed")).toHaveLength(1);
    relay.cut();
    const [[name, entry]] = Object.entries(await client.hgetall("slalom:queues"));
    await client.hset("slalom:queues", name, JSON.stringify({ ...JSON.parse(entry), at: Date.now() - 601_000 }));
    await expect.poll(listQueueKeys).toEqual([]);

    await client.config("SET", "maxmemory", 1);
    await expect(openDispatcher(url)).rejects.toThrow("is out of memory");
  });

  test("a command whose jobs Redis has lost says so", async () => {
    const { url, client } = await openRedis();
    const planner = "cmd:exec sleep 999";
    const { lines } = await startWorker(url, "spare", { programs: [planner] });
    const running = openExperiments({ redisUrl: url }).run({ sides: [planner] });
    await expect.poll(() => lines.join()).toContain("took job");
    await client.flushall();
    await expect(running).rejects.toThrow(/^Redis lost our jobs.*resumes run 1$/);
  });

  test("a worker runs its own copy of a program while the files and arguments match, in compare and in tune", async () => {
    const { url } = await openRedis();
    const { lines, run, tune } = openExperiments({ redisUrl: url });
    const [ours, theirs] = [saved(`${STRAIGHT}\n`), saved(`${STRAIGHT}\n`)];
    const tunable = makeTunableProgram(4);
    const template = tunable.planner.replace("{mode}", "b");
    await startWorker(url, "spare", { programs: [`cmd:sh ${theirs} 1`, template, tunable.planner] });
    const findMachines = async (side) => [...listMachines(await run({ sides: [side, "sample"], games: "1" }))];
    expect(await findMachines(`cmd:sh ${ours} 1`)).toEqual(["spare,spare"]);
    expect(await findMachines(`cmd:sh ${ours} 2`)).not.toContain("spare,spare");
    appendFileSync(ours, "true");
    expect(await findMachines(`cmd:sh ${ours} 1`)).not.toContain("spare,spare");
    expect(lines.join("\n")).toMatch(/refused worker "spare": .*no program with the same files[\s\S]*played here/);

    const tuning = { games: tunable.games, params: ["depth=5..6:int"] };
    expect([...listMachines(await tune({ ...tuning, planner: template }))].join()).toMatch(/^(spare,?)+$/);
    expect(readFileSync(tunable.journal, "utf8")).toMatch(/^5 b [\s\S]*^6 b |^6 b [\s\S]*^5 b /m);
    const withWords = await tune({ ...tuning, planner: tunable.planner, params: ["depth=6", "mode=b"] });
    expect([...listMachines(withWords)].join()).not.toContain("spare");
  });

  test("a worker refuses a job that names a command, an unknown program, or a word as a value", async () => {
    const { url, client } = await openRedis();
    const mark = scratch("mark");
    await startWorker(url, "spare", { programs: [`cmd:{tool} ${mark}`] });
    await openDispatcher(url);
    const [entry] = await client.hvals("slalom:workers");
    const [id] = JSON.parse(entry).programs;
    const queue = new Queue((await client.hkeys("slalom:queues"))[0], { connection: client });
    onTestFinished(() => queue.close());
    for (const side of [
      { planner: `cmd:touch ${mark}` },
      { planner: "program-0" },
      { planner: id, values: { tool: "touch" } },
    ])
      await queue.add("game", { ...JOB, sides: [{ ...side, seconds: 1, threads: 1 }] });
    await expect
      .poll(() => queue.getFailed())
      .toMatchObject(Array(3).fill({ failedReason: expect.stringContaining("refused a job") }));
    expect(existsSync(mark)).toBe(false);
  });

  test("a worker keeps its secrets out of what it sends back", async () => {
    const { url } = await openRedis();
    const secret = "3f2b8c1e-9d4a-4e7b-a6c5-1b2d3e4f5a6b";
    const planner = `cmd:cat ${saved(secret)} >&2; exit 1`;
    await launch(["worker", "--planner", planner], { env: { REDIS_URL: url, SLALOM_PASSWORD: secret } }).says(
      /is ready/,
    );
    const { games } = await openExperiments({ redisUrl: url }).run({ sides: [planner], games: "1" });
    expect(games[0].trials).toMatchObject([{ detail: "it ended with code 1: SLALOM_PASSWORD" }]);
  });

  test.each(["a built-in planner", "a program"])(
    "in a live game, a worker's plan by %s is scored again and passed on",
    async (kind) => {
      const { url } = await openRedis();
      const planner =
        kind === "a program" ? makeTunableProgram(1).planner.replace("{depth} {mode}", "6 b") : "stop-and-go";
      await startWorker(url, "spare", { programs: kind === "a program" ? [planner] : [] });
      // The local planner ends at once, with a poor plan.
      const poor = scorePlan(game, []);
      const run = async (_, { onPlan }) => onPlan(poor) ?? { best: poor };
      const workers = addWorkers({ version: solverVersion(), run }, { url, warn: expect.unreachable });
      const { best } = await workers.run(planner, { game, seed: 1, milliseconds: 60_000 });
      await workers.close();
      expect([best.planner, evaluate(game, best.plan).score]).toEqual([planner, best.score]);
      expect(best.score).toBeGreaterThan(40);
    },
  );

  test("a connection's copies stop trying to connect once it has ended", async () => {
    const relay = await serveRelay(await openRedis());
    const redis = makeRedis(relay.url, "wait");
    const copy = redis.duplicate().on("error", () => {});
    await copy.ping();
    relay.cut();
    await expect.poll(() => copy.status).toBe("reconnecting");
    redis.disconnect();
    await expect.poll(() => copy.status).toBe("end");
  });

  test("over TLS, it names the server", async () => {
    const names = [];
    const front = createTlsServer({
      SNICallback: (name, done) => names.push(name) && done(new Error("no certificate")),
    }).listen(0, "localhost");
    onTestFinished(() => void front.close());
    await once(front, "listening");
    await expect(openDispatcher(`rediss://localhost:${front.address().port}`)).rejects.toThrow("does not answer");
    expect(names).toContain("localhost");
  });
});
