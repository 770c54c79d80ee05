// Breaks the things beside play at random, two at a time, while `start` plays a fast contest over HTTP. Then it restarts the
// bot under two more faults, zeroes a random page of the database, and restores it. Arguments: `--seed N` and `--speed N`.
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { readBotStatus } from "@slalom/db";
import { GameClient, RATE_LIMIT_MS } from "@slalom/protocol";
import { makeRandom, TIMELINE } from "@slalom/sim";
import { json, output, Program, SLALOM, startArena } from "@slalom/testing/processes";
import example from "../examples/game.json";
import { BROKEN_PROGRAMS, holdTransaction, LINGERING, makeFaults } from "./faults-beside-play";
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
  const children = String(spawnSync("pgrep", ["-a", "-P", `${parent}`]).stdout).matchAll(/^(\d+) .*/gm);
  return [...children].flatMap(([line, pid]) =>
    pattern.test(line) ? Number(pid) : findDescendants(Number(pid), pattern),
  );
}

/** The stored scores, or none if the database is damaged. This reads every plan, and does not rely on the bot's own check. */
function readStoredScores(file: string): [gameId: number, score: number, numOwnPlans: number][] {
  const sql = `SELECT json_group_array(json_array(gameId, score, (SELECT count(planner) FROM Submission WHERE gameId = Result.gameId)))
    FROM Result WHERE contestId = 1 AND (SELECT * FROM pragma_integrity_check) = 'ok'
      AND NOT EXISTS (SELECT 1 FROM Submission WHERE plan IS NOT NULL AND NOT json_valid(plan))
      AND NOT EXISTS (SELECT 1 FROM Game WHERE targets IS NOT NULL AND NOT json_valid(targets))`;
  return JSON.parse(String(spawnSync("sqlite3", ["-readonly", "-cmd", ".timeout 1000", file, sql]).stdout) || "[]");
}

await benchmark(async (inFolder) => {
  const dbFile = inFolder("data/soak.db");
  let active: string[] = [];
  const readLog = openLogPipe(inFolder("log"), () => active.includes("log blocked"));
  let alerts = "";
  const webhook = createServer((request, response) => {
    request
      .on("data", (chunk) => (alerts += chunk))
      .on("end", () => active.includes("webhook hangs") || response.end());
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
  const command = ["-c", 'exec "$@" 2>log', "sh", process.execPath, SLALOM, "start", ...flags];
  const launchStart = (): Program => new Program("sh", command, { cwd: inFolder("") });
  writeSettings();
  let start = launchStart();

  const failures: string[] = [];
  const scores: number[] = [];
  let wrongInARow = 0;
  /** For each game, waits until the next is halfway to its reveal, and then compares the bot's health with the outcome. */
  const play = async (count: number, faults = "no fault"): Promise<void> => {
    for (let gameId = scores.length + 1, end = gameId + count; gameId < end; gameId++) {
      await sleep(startAt + (gameId * TIMELINE.period + TIMELINE.reveal / 2) / speed - performance.now());
      const { isHealthy, state } = await readBotStatus(dbFile);
      const isStored = readStoredScores(dbFile).some(([id]) => id === gameId);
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
  const faults = makeFaults(dbFile, () => findDescendants(start.child.pid, /recorder-process/));
  const names = ["log blocked", "webhook hangs", ...Object.keys({ ...faults, ...BROKEN_PROGRAMS })];
  const draw = (from: string[]): string[] =>
    names.splice(names.indexOf(from[Math.floor(random() * from.length)] ?? ""), from.length && 1);
  for (; names.length > 0; await play(1)) {
    await sleep((random() * TIMELINE.period) / speed / 1.2);
    const [first = ""] = draw(names);
    // There is one program, so it can have only one fault at a time.
    active = [first, ...draw(names.filter((name) => !(BROKEN_PROGRAMS[name] && BROKEN_PROGRAMS[first])))];
    setProgram(active.map((name) => BROKEN_PROGRAMS[name]).find(Boolean));
    const undos = active.map((name) => faults[name]?.());
    await play(1 + Math.floor(4 * random()), active.join(" + "));
    active = [];
    setProgram();
    for (const undo of undos.reverse()) await undo?.();
  }

  writeSettings("TOKEN='never closed\n");
  const bots = findDescendants(start.child.pid, /bot-process/);
  if (bots.length !== 1) failures.push("the bot's process was not found");
  for (const pid of bots) process.kill(pid, "SIGKILL");
  await play(2, "a bad line in .env + bot killed");
  writeSettings();

  const unlock = holdTransaction(dbFile);
  await play(2, "database locked, until a restart");
  const lockedId = scores.length;
  await restart(unlock);
  await play(3);
  if (!readStoredScores(dbFile).find(([id]) => id === lockedId)?.[2])
    failures.push("the stop dropped the waiting records");

  const stored = String(spawnSync("cat", [dbFile, `${dbFile}-wal`], { maxBuffer: Infinity }).stdout);
  const page = Math.floor((random() * fs.statSync(dbFile).size) / PAGE_BYTES);
  spawnSync("dd", ["if=/dev/zero", `of=${dbFile}`, `bs=${PAGE_BYTES}`, `seek=${page}`, "count=1", "conv=notrunc"]);
  await play(4, `page ${page + 1} zeroed`);
  await restart(() => output(["restore", "--yes", "--db", dbFile]));

  const isExact = (): boolean =>
    `${readStoredScores(dbFile).flatMap(([id, score]) => (id <= scores.length ? score : []))}` ===
    `${scores.filter(Boolean)}`;
  const limit = performance.now() + RECOVERY_MS;
  while (!isExact() && performance.now() < limit) await sleep(2000);
  if (!isExact()) failures.push("the stored results differ from the arena's");
  await start.stop();
  if (spawnSync("pgrep", ["-f", LINGERING]).status === 0) failures.push("a program outlived the bot");
  const hasSecret = (text: string): boolean => Object.values(SECRETS).some((each) => text.includes(each.slice(5, 15)));
  for (const [place, text] of Object.entries({ log: readLog(), alerts, database: stored }))
    if (hasSecret(text)) failures.push(`a secret is in the ${place}`);
  if (alerts === "") failures.push("no alert was sent");
  webhook.close().closeAllConnections();

  if (failures.length > 0) console.log(`The bot's log:\n${readLog()}`);
  console.log(`Seed ${seed}, ${scores.length} games: ${failures.join("; ") || "clean"}`);
  process.exitCode = failures.length > 0 ? 1 : 0;
});
