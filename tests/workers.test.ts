import { once } from "node:events";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { getRun, listRuns } from "@slalom/db";
import { Dispatcher, runWorker, withRemoteWorkers } from "@slalom/experiments/remote";
import { InputError } from "@slalom/runtime";
import { evaluate } from "@slalom/sim";
import { solverVersion } from "@slalom/solver";
import { openExperiments } from "@slalom/testing/experiments";
import { SUITES } from "@slalom/testing/games";
import { redisServer } from "@slalom/testing/optional-parts";
import { launch, slalom, startRedis, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { FAST, serveArena } from "./support/arena";
import { launchBot } from "./support/bot-process";

const { game } = SUITES.standard[0];
const JOB = { game, seed: 1, reference: null, sides: [{ planner: "sample", seconds: 60, threads: 1, settings: {} }] };
const NEVER = new AbortController().signal;
const QUICK = { sides: ["stop-and-go", "sample"], games: "6" };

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
  const ended = runWorker({ url, name, log, version: solverVersion(), cores: 1, signal: leave.signal, ...options });
  const stop = () => {
    leave.abort();
    return ended;
  };
  onTestFinished(stop);
  await expect.poll(() => lines[0]).toContain("is ready");
  return { lines, stop };
}

function openDispatcher(url) {
  const dispatcher = new Dispatcher({ url, version: solverVersion(), log: () => {} });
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
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    relay.close();
  });
  return { sockets, url: `redis://127.0.0.1:${relay.address().port}` };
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

describe.skipIf(!redisServer)("with Redis", () => {
  test("a killed worker's job is run again and counted once, and both sides of a pair share a worker", async () => {
    const redis = await openRedis();
    const SECOND_JOB = /took job \S+\n[\s\S]*?took job (\S+)\n/;
    // The result of the second job never arrives, however late the kill comes.
    const relay = await serveRelay(redis, () => !SECOND_JOB.test(doomed.stderr));
    const doomed = launch(["worker", "--name", "doomed", "--threads", 1], { env: { REDIS_URL: relay.url } });
    await doomed.says(/is ready/);
    const { db, run } = openExperiments({ redisUrl: redis.url });
    const comparing = run({ ...QUICK, games: "3" });
    const [, job] = await doomed.says(SECOND_JOB);
    const [steady] = await Promise.all([startWorker(redis.url, "steady"), doomed.stop("SIGKILL")]);

    expect(listMachines(await comparing)).toEqual(new Set(["doomed,doomed", "steady,steady"]));
    expect(steady.lines).toContain(`took job ${job}`);
    expect(await db.trial.count()).toBe(6);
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

  test.each(["Redis", "the last worker"])(
    "when %s goes in mid-run, the run ends and can be resumed",
    async (victim) => {
      const redis = await openRedis();
      const worker = await startWorker(redis.url, "only");
      const { db, run } = openExperiments({ redisUrl: redis.url });
      let ending;
      const onProgress = () => {
        ending ??= victim === "Redis" ? redis.stop("SIGKILL") : worker.stop();
      };
      await expect(run({ ...QUICK, games: "500" }, { onProgress })).rejects.toThrow(
        /^(Redis at|no worker).*resumes run 1$/,
      );
      await ending;
      expect(await listRuns(db)).toMatchObject([{ isFinished: false }]);
    },
  );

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

  test("a worker whose connections die with no reset opens new ones, and plays again", async () => {
    const redis = await openRedis();
    const { sockets, url } = await serveRelay(redis);
    const { lines } = await startWorker(url, "cut off");
    const dispatcher = openDispatcher(redis.url);
    await dispatcher.play(JOB, NEVER);

    for (const socket of sockets) socket.unpipe().pause();
    await expect.poll(() => lines).toContain("Redis is back");
    await dispatcher.refreshWorkers();
    expect(await dispatcher.play(JOB, NEVER)).toMatchObject([
      { fault: null, machine: expect.stringMatching(/^cut off/) },
    ]);
  });

  test("every key expires once the asking process is gone, whether its jobs were waiting or being played", async () => {
    const { url, client } = await openRedis();
    const listLasting = async () => {
      const keys = await client.keys("*");
      const lives = await Promise.all(keys.map((key) => client.ttl(key)));
      return keys.filter((_, i) => lives[i] === -1);
    };
    const dispatcher = openDispatcher(url);
    for (let i = 0; i < 3; i++) dispatcher.play(JOB, NEVER, true).catch(() => {});
    await expect.poll(() => client.llen(`bull:slalom-${solverVersion()}:wait`)).toBe(3);
    await dispatcher.close();
    expect(await listLasting()).toEqual([]);

    const worker = await startWorker(url, "late");
    await expect.poll(() => client.zcard(`bull:slalom-${solverVersion()}:completed`)).toBe(3);
    await worker.stop();
    expect(worker.lines.filter((line) => line.startsWith("took job"))).toHaveLength(3);
    expect(await listLasting()).toEqual([]);
  });

  test("a worker refuses a job that names a command, and its plans are scored again by whoever asked", async () => {
    const { url } = await openRedis();
    await startWorker(url, "spare");
    const dispatcher = openDispatcher(url);
    await dispatcher.refreshWorkers();
    const job = { ...JOB, sides: [{ kind: "program", command: "true", seconds: 1, threads: 1 }] };
    await expect(dispatcher.play(job, NEVER)).rejects.toThrow("not a game for built-in planners");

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
    const { url, client: redis } = await openRedis();
    for (const queue of ["old", "old/2"]) await redis.xadd(`bull:slalom-${queue}:events`, "1-1", "event", "completed");
    await startWorker(url, "spare");
    const dispatcher = openDispatcher(url);
    for (let i = 0; i < 80; i++) await dispatcher.play(JOB, NEVER);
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
    const redis = await openRedis();
    const records = openRecords();
    const worker = await startWorker(redis.url, "spare");
    const arena = await serveArena({ ...FAST, speed: 2 });
    launchBot(arena, records, { REDIS_URL: redis.url });
    await expect.poll(() => worker.lines.join()).toContain("took job");
    await redis.stop("SIGKILL");
    const { id } = arena.contest.games.at(-1);
    const isPlayedLater = ({ id: laterId, revealAt }) =>
      laterId > id &&
      arena.submissionsIn(laterId).some(({ score, submittedAt }) => score > 40 && submittedAt > revealAt);
    await expect.poll(() => arena.contest.games.some(isPlayedLater)).toBe(true);
    expect(arena.scoreIn(id)).toBeGreaterThan(40);
  });
});
