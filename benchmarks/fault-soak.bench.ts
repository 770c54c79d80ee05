// Breaks the things beside play at random, two at a time, while `start` plays a fast contest over HTTP. Then it restarts the
// bot under two more faults, zeroes a random page of the database, and restores it. Arguments: `--seed N` and `--speed N`.
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import * as store from "@slalom/db";
import { GameClient, RATE_LIMIT_MS } from "@slalom/protocol";
import { makeRandom, TIMELINE } from "@slalom/sim";
import { json, output, Program, SLALOM, startArena } from "@slalom/testing/processes";
import example from "../examples/game.json";
import { FAULTS, holdTransaction, LINGERING } from "./faults-beside-play";
import { benchmark } from "./harness";

const { values } = parseArgs({
  options: { seed: { type: "string", default: "1" }, speed: { type: "string", default: "4" } },
});
const [seed, speed] = [Number(values.seed), Number(values.speed)];
const random = makeRandom(seed);
const COUNTDOWN_MS = 10_000;
const TOLERATED_GAMES = 2;
const RECOVERY_MS = 120_000;
const PAGE_BYTES = 4096;
const SECRETS = { TOKEN: "soak-5c1e7a90b3d24f68", SLALOM_PASSWORD: "soak-8d4b2f61c7a9" };

/** A named pipe for the bot's log. While it is blocked it is kept full, so that a write to it hangs. */
function openLogPipe(path: string, isBlocked: () => boolean): () => string {
  execFileSync("mkfifo", [path]);
  const pipe = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_NONBLOCK);
  const buffer = Buffer.alloc(65_536);
  let text = "";
  setInterval(() => {
    try {
      while (isBlocked()) fs.writeSync(pipe, Buffer.alloc(4096));
      for (;;) text += buffer.toString("utf8", 0, fs.readSync(pipe, buffer)).replaceAll("\0", "");
    } catch {
      // The pipe is full, or empty.
    }
  }, 50).unref();
  return () => text;
}

function findDescendants(parent: number | undefined, pattern: RegExp): number[] {
  const lines = String(spawnSync("ps", ["-o", "pid=,args=", "--ppid", `${parent}`]).stdout).match(/.+/g) ?? [];
  return lines.flatMap((line) => {
    const pid = Number.parseInt(line, 10);
    return pattern.test(line) ? pid : findDescendants(pid, pattern);
  });
}

/** The stored games, or none if the database is damaged. This reads every plan, and does not rely on the bot's own check. */
async function readStoredGames(file: string): Promise<store.GameRecord[]> {
  let db: store.Database | undefined;
  try {
    db = store.openForReading(file);
    const [row] = await db.$queryRaw<
      { verdict: string }[]
    >`SELECT integrity_check AS verdict FROM pragma_integrity_check`;
    const ids = (await store.listGameProgress(db, 1)).map(({ id }) => id);
    return row?.verdict === "ok" ? (await store.listGames(db, 1, ids)).filter(({ isRanked }) => isRanked) : [];
  } catch {
    return [];
  } finally {
    if (db) await store.closeDatabase(db);
  }
}

await benchmark(async (inFolder) => {
  const dbFile = inFolder("data/soak.db");
  const switches = { isLogBlocked: false, isWebhookHanging: false };
  const readLog = openLogPipe(inFolder("log"), () => switches.isLogBlocked);
  let alerts = "";
  const webhook = createServer((request, response) => {
    request.on("data", (chunk) => (alerts += chunk)).on("end", () => switches.isWebhookHanging || response.end());
  });
  await new Promise<void>((resolve) => webhook.listen(0, "127.0.0.1", resolve));

  // Every game has the same required targets, so the chosen planner is a script that prints one stored plan.
  fs.writeFileSync(inFolder("game.json"), JSON.stringify({ ...example, optional: [] }));
  const solved = await json<string[]>(["solve", inFolder("game.json"), "--planner", "stop-and-go"]);
  const plan = solved.map((angle) => Number(angle).toFixed(12)).join();
  const setProgram = (script = `echo [${plan}]`): void => fs.writeFileSync(inFolder("planner.sh"), script);
  setProgram();
  // The arena has a process of its own, because the faults can block this one. A second user reads its results.
  fs.writeFileSync(inFolder("users.tsv"), `slalom\t${SECRETS.TOKEN}\njudge\tjudge-token\n`);
  const files = ["--users", inFolder("users.tsv"), "--games-file", inFolder("game.json")];
  const timing = ["--speed", speed, "--countdown", COUNTDOWN_MS / 1000];
  const arena = await startArena([...files, ...timing, "--seed", seed, "--rivals", 0]);
  const startAt = performance.now() + COUNTDOWN_MS;
  const judge = new GameClient({ server: arena.url, token: "judge-token" });
  judge.interval = RATE_LIMIT_MS / speed;

  const hook = `http://127.0.0.1:${(webhook.address() as AddressInfo).port}`;
  const settings = Object.entries({ ...SECRETS, GAME_SERVER: arena.url, SLALOM_WEBHOOK: hook });
  const writeSettings = (more = ""): void =>
    fs.writeFileSync(inFolder(".env"), `${settings.map((pair) => pair.join("=")).join("\n")}\n${more}`);
  const flags = ["--db", dbFile, "--port", 0, "--threads", 1, "--planner", "cmd:sh planner.sh"];
  const launchStart = (): Program =>
    new Program("sh", ["-c", 'exec "$@" 2>log', "sh", process.execPath, SLALOM, "start", ...flags], {
      cwd: inFolder(""),
    });
  writeSettings();
  let start = launchStart();
  const findProcesses = (pattern: RegExp): number[] => findDescendants(start.child.pid, pattern);

  const failures: string[] = [];
  const scores: number[] = [];
  let wrongInARow = 0;
  /** For each game, waits until the next is halfway to its reveal, and then compares the bot's health with the outcome. */
  const play = async (count: number, faults = "no fault"): Promise<void> => {
    for (const gameId of Array.from({ length: count }, (_, i) => scores.length + 1 + i)) {
      await sleep(startAt + (gameId * TIMELINE.period + TIMELINE.reveal / 2) / speed - performance.now());
      const { isHealthy, state } = await store.readBotStatus(dbFile);
      const isStored = (await readStoredGames(dbFile)).some(({ id }) => id === gameId);
      const body = (await judge.result(gameId, "slalom", 0, { timeout: 60_000 }).catch(() => undefined))?.body;
      const score = body?.result.at(-1)?.score ?? 0;
      const isWell = isStored && body?.plan.map((angle) => Number(angle).toFixed(12)).join() === plan;
      scores.push(score);
      wrongInARow = isHealthy === isWell ? 0 : wrongInARow + 1;
      if (score === 0) failures.push(`game ${gameId} did not score`);
      if (wrongInARow > TOLERATED_GAMES) failures.push(`the bot's health was still wrong after game ${gameId}`);
      console.log(`game ${gameId}: score ${score}, ${state}${wrongInARow ? " (not yet true)" : ""}; ${faults}`);
    }
  };
  const restart = async (between: () => unknown): Promise<void> => {
    if (start.child.exitCode !== null) failures.push("`start` ended by itself");
    await start.stop();
    await between();
    start = launchStart();
  };

  await play(2);
  const drawn = Object.entries(FAULTS).map(([name, begin]) => ({ name, begin, order: random() }));
  for (drawn.sort((a, b) => a.order - b.order); drawn.length > 0; await play(1)) {
    // There is one program, so it can have only one fault at a time.
    const pair = drawn.splice(0, 1);
    const second = drawn.findIndex((other) => ![...pair, other].every(({ name }) => name.startsWith("program")));
    if (second >= 0) pair.push(...drawn.splice(second, 1));
    await sleep((random() * TIMELINE.period) / speed / 1.2);
    const undos = pair.map(({ begin }) => begin({ dbFile, findProcesses, setProgram, switches }));
    await play(1 + Math.floor(4 * random()), pair.map(({ name }) => name).join(" + "));
    for (const undo of undos.reverse()) await undo?.();
  }

  writeSettings("TOKEN='never closed\n");
  const bots = findProcesses(/bot-process/);
  if (bots.length !== 1) failures.push("the bot's process was not found");
  for (const pid of bots) process.kill(pid, "SIGKILL");
  await play(2, "a bad line in .env + bot killed");
  writeSettings();

  const unlock = holdTransaction(dbFile);
  await play(2, "database locked, until a restart");
  const lockedId = scores.length;
  await restart(unlock);
  await play(3);
  const locked = (await readStoredGames(dbFile)).find(({ id }) => id === lockedId);
  if (!locked?.submissions.some(({ planner }) => planner)) failures.push("the stop dropped the waiting records");

  // Another process reads and writes the file, so that this one keeps its locks.
  const stored = String(spawnSync("cat", [dbFile, `${dbFile}-wal`], { maxBuffer: Infinity }).stdout);
  const page = Math.floor((random() * fs.statSync(dbFile).size) / PAGE_BYTES);
  spawnSync("dd", ["if=/dev/zero", `of=${dbFile}`, `bs=${PAGE_BYTES}`, `seek=${page}`, "count=1", "conv=notrunc"]);
  await play(4, `page ${page + 1} zeroed`);
  await restart(() => output(["restore", "--yes", "--db", dbFile]));

  const isExact = async (): Promise<boolean> => {
    const games = (await readStoredGames(dbFile)).filter(({ id }) => id <= scores.length);
    return `${games.map(({ results }) => results[0]?.score)}` === `${scores.filter(Boolean)}`;
  };
  const limit = performance.now() + RECOVERY_MS;
  while (!(await isExact()) && performance.now() < limit) await sleep(2000);
  if (!(await isExact())) failures.push("the stored results differ from the arena's");
  await start.stop();
  if (spawnSync("pgrep", ["-f", LINGERING]).status === 0) failures.push("a program outlived the bot");
  for (const [place, text] of Object.entries({ log: readLog(), alerts, database: stored })) {
    if (Object.values(SECRETS).some((secret) => text.includes(secret.slice(5, 15))))
      failures.push(`a secret is in the ${place}`);
  }
  if (alerts === "") failures.push("no alert was sent");
  webhook.close().closeAllConnections();

  if (failures.length > 0) console.log(`The bot's log:\n${readLog()}`);
  console.log(`Seed ${seed}, ${scores.length} games: ${failures.join("; ") || "clean"}`);
  process.exitCode = failures.length > 0 ? 1 : 0;
});
