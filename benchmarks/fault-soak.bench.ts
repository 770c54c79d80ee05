// Breaks the things beside play at random, two at a time, while a real bot plays a fast contest over HTTP. At the end it
// damages the database and restores it. It fails unless every game scored, the bot's health told the truth within two
// games, and the stored results equal the arena's. Arguments: `--seed N`, `--speed N`, and `--rounds N` to repeat the faults.
import { execFileSync } from "node:child_process";
import { constants, existsSync, openSync, readSync, writeFileSync, writeSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual, parseArgs } from "node:util";
import {
  checkDatabase,
  closeDatabase,
  type Database,
  isDamageError,
  listResults,
  openDatabase,
  readBotStatus,
} from "@slalom/db";
import { GameClient, RATE_LIMIT_MS } from "@slalom/protocol";
import { formatGame, makeRandom, parseGame, TIMELINE } from "@slalom/sim";
import { generateGame, PlannerPool } from "@slalom/solver";
import { output, Program, SLALOM, startArena } from "@slalom/testing/processes";
import { damageDatabase, FAULTS, type Surroundings } from "./faults-beside-play";
import { benchmark } from "./harness";

const { values } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    speed: { type: "string", default: "4" },
    rounds: { type: "string", default: "1" },
  },
});
const seed = Number(values.seed);
const speed = Number(values.speed);
const random = makeRandom(seed);
const COUNTDOWN_MS = 10_000;
const TOLERATED_GAMES = 2;
const DAMAGED_GAMES = 4;
const RECOVERY_MS = 120_000;

/** Every fault once in each round, in pairs. A pair lasts one to four games, and one quiet game follows it. */
function drawSchedule(): { names: string[]; games: number }[] {
  return Array.from({ length: Number(values.rounds) }).flatMap(() => {
    const drawn = Object.keys(FAULTS).map((name) => ({ name, order: random() }));
    const names = drawn.sort((a, b) => a.order - b.order).map(({ name }) => name);
    return names.flatMap((_, i) =>
      i % 2 ? [] : [{ names: names.slice(i, i + 2), games: 1 + Math.floor(4 * random()) }],
    );
  });
}

/** A named pipe for the bot's log. While it is blocked it is kept full, so that a write to it hangs. */
function openLogPipe(path: string, isBlocked: () => boolean): () => string {
  execFileSync("mkfifo", [path]);
  const pipe = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  const buffer = Buffer.alloc(65_536);
  let text = "";
  setInterval(() => {
    try {
      while (isBlocked()) writeSync(pipe, Buffer.alloc(4096));
      for (;;) text += buffer.toString("utf8", 0, readSync(pipe, buffer)).replaceAll("\0", "");
    } catch {
      // The pipe is full, or empty.
    }
  }, 50).unref();
  return () => text;
}

/** `read` gets null for a database that is missing or damaged. */
async function withDatabase<T>(file: string, read: (db: Database | null) => Promise<T>): Promise<T> {
  let db: Database | null = null;
  try {
    if (existsSync(file)) db = openDatabase(file, { busyTimeoutMs: 10 });
  } catch {
    // The file is damaged.
  }
  return read(db).finally(() => db && closeDatabase(db));
}

/** Returns whether the database came to hold exactly these scores, as pairs of a game's id and the score. */
async function waitForScores(file: string, expected: readonly number[][]): Promise<boolean> {
  for (const limit = performance.now() + RECOVERY_MS; performance.now() < limit; await sleep(2000)) {
    const results = await withDatabase(file, async (db) => (db ? listResults(db, 1) : []));
    const stored = results.map(({ gameId, score }) => [gameId, score]);
    if (isDeepStrictEqual(stored, expected)) return true;
  }
  return false;
}

await benchmark(async (inFolder) => {
  const schedule = drawSchedule();
  const games = 2 + schedule.reduce((sum, step) => sum + step.games + 1, 0) + DAMAGED_GAMES;
  const dbFile = inFolder("soak.db");
  const switches = { isLogBlocked: false, isWebhookHanging: false };
  const readLog = openLogPipe(inFolder("log"), () => switches.isLogBlocked);

  // Every game has the same required targets, so the chosen planner is a script that prints one stored plan.
  const game = { ...generateGame("few", random), optional: [] };
  const solver = new PlannerPool({ threads: 1 });
  const solved = await solver.solve({ game, planner: "stop-and-go", milliseconds: 60_000 });
  const plan = solved.plan.map((angle) => angle.toFixed(12));
  const setProgram = (script = `echo [${plan.join(",")}]`): void => writeFileSync(inFolder("planner.sh"), script);
  setProgram();

  let numPosts = 0;
  const webhook = createServer((_, response) => switches.isWebhookHanging || response.end(`${++numPosts}`));
  await new Promise<void>((resolve) => webhook.listen(0, "127.0.0.1", resolve));
  // The arena has a process of its own, because the faults can block this one. A second user reads its results.
  writeFileSync(inFolder("users.tsv"), "slalom\tpractice\njudge\tjudge-token\n");
  writeFileSync(inFolder("games.json"), JSON.stringify([formatGame(game)]));
  const files = ["--users", inFolder("users.tsv"), "--games-file", inFolder("games.json")];
  const timing = ["--speed", speed, "--games", games, "--countdown", COUNTDOWN_MS / 1000];
  const arena = await startArena([...files, ...timing, "--seed", seed, "--rivals", 0]);
  const startAt = performance.now() + COUNTDOWN_MS;
  const judge = new GameClient({ server: arena.url, token: "judge-token" });
  judge.interval = RATE_LIMIT_MS / speed;
  const env = {
    GAME_SERVER: arena.url,
    TOKEN: "practice",
    SLALOM_WEBHOOK: `http://127.0.0.1:${(webhook.address() as AddressInfo).port}`,
  };
  const flags = ["--db", dbFile, "--speed", speed, "--threads", 1, "--planner", `cmd:sh ${inFolder("planner.sh")}`];
  const shellArguments = ["-c", `exec "$@" 2>${inFolder("log")}`, "sh", process.execPath, SLALOM, "bot", ...flags];
  const startBot = (): Program => new Program("sh", shellArguments, { env });
  const bot = startBot();
  const surroundings: Surroundings = { dbFile, botPid: bot.child.pid ?? 0, random, setProgram, switches };

  const scores: number[] = [];
  /** Notes the game's score, and returns whether the plan that counted was the script's or that of `stop-and-go`. */
  const hasChosenScored = async (id: number): Promise<boolean> => {
    const { body } = await judge.result(id, "slalom", 0, { timeout: 60_000 }).catch(() => ({ body: undefined }));
    scores.push(body?.result.at(-1)?.score ?? 0);
    if (!body || !scores.at(-1)) return false;
    const builtIn = await solver.solve({ game: parseGame(body.state), planner: "stop-and-go", milliseconds: 60_000 });
    return [plan.map(Number), builtIn.plan].some((chosen) => chosen.join() === body.plan.join());
  };
  const isDamaged = (): Promise<boolean> => checkDatabase(dbFile).then(() => false, isDamageError);
  let gameId = 1;
  let wrongInARow = 0;
  let mostWrongInARow = 0;
  /** Waits until the next game is halfway to its reveal, and then compares the bot's health with this game's outcome. */
  const playGame = async (faults: readonly string[]): Promise<void> => {
    await sleep(startAt + (gameId * TIMELINE.period + TIMELINE.reveal / 2) / speed - performance.now());
    const { isHealthy, state, lastGame } = await withDatabase(dbFile, (db) => readBotStatus(db, dbFile));
    const isWhole = !(await isDamaged());
    const isWell = (await hasChosenScored(gameId)) && (lastGame?.gameId ?? 0) >= gameId && isWhole;
    wrongInARow = isHealthy === isWell ? 0 : wrongInARow + 1;
    mostWrongInARow = Math.max(mostWrongInARow, wrongInARow);
    console.log(
      `game ${gameId++}: score ${scores.at(-1)}, ${state}${wrongInARow ? " (not yet true)" : ""}; ${faults.join(" + ") || "no fault"}`,
    );
  };

  await playGame([]);
  await playGame([]);
  for (const { names, games } of schedule) {
    await sleep((random() * TIMELINE.period) / speed / 1.2);
    const undos = [];
    for (const name of names) undos.unshift(await FAULTS[name]?.(surroundings));
    for (let i = 0; i < games; i++) await playGame(names);
    for (const undo of undos) await undo?.();
    await playGame([]);
  }
  // A page may be unused, or the recorder may write it again at once.
  do await damageDatabase(surroundings);
  while (!(await isDamaged()));
  for (let i = 0; i < DAMAGED_GAMES; i++) await playGame(["page zeroed"]);

  const hasSurvived = bot.child.exitCode === null && bot.child.signalCode === null;
  await bot.stop();
  await output(["restore", "--yes", "--db", dbFile]);
  startBot();
  const theirs = scores.flatMap((score, i) => (score > 0 ? [[i + 1, score]] : []));
  const resultsEqualTheArenas = await waitForScores(dbFile, theirs);

  const unscored = scores.flatMap((score, i) => (score > 0 ? [] : [i + 1]));
  console.table({
    seed,
    games,
    unscored: unscored.join(" ") || "none",
    mostWrongInARow,
    resultsEqualTheArenas,
    hasSurvived,
    numPosts,
  });
  if (unscored.length > 0 || mostWrongInARow > TOLERATED_GAMES || !resultsEqualTheArenas || !hasSurvived) {
    console.log(`The soak has failed. The bot's log:\n${readLog()}`);
    process.exitCode = 1;
  }
  webhook.close().closeAllConnections();
  await solver.close();
});
