// An arena on real HTTP and a bot on a real database file, for the tests of what can go wrong between them.
import { listen, openArena } from "@slalom/arena";
import { startBot } from "@slalom/bot";
import { findGame, getStandings, listContests, listGameSummaries, openDatabase } from "@slalom/db";
import { GameClient, systemClock } from "@slalom/protocol";
import { formatGame } from "@slalom/sim";
import { PlannerPool, SUITES } from "@slalom/solver";
import { expect, onTestFinished } from "vitest";
import { launch } from "./processes";
import { scratch } from "./scratch";

export const TOKEN = "hush-hush-7f3a";
export const POLLING = { timeout: 90_000, interval: 20 };

/** A clock on which everything, timeouts and latency too, runs `speed` times as fast. Planners get that much less time. */
export function fastClock(speed) {
  const epoch = Date.now();
  const clock = {
    speed,
    jump: 0,
    now: () => performance.now() * speed,
    wall: () => epoch + clock.now() + clock.jump,
    sleepUntil: (time, signal) => systemClock.sleepUntil(time / speed, signal),
  };
  return clock;
}

export const parOf = (gameId) => SUITES.standard[gameId % SUITES.standard.length].par;

/** Serves the benchmark's games, whose par is known. `intercept` stands between the network and the routes. */
export async function serveArena({ port = 0, intercept = (request, next) => next(request), ...options } = {}) {
  const solver = new PlannerPool({ threads: 1 });
  const arena = openArena({
    players: new Map([[TOKEN, "us"]]),
    solver,
    seed: 1,
    rivals: 0,
    games: 3,
    countdown: 1500,
    ...options,
  });
  const { contest } = arena;
  const push = contest.games.push.bind(contest.games);
  contest.games.push = (game) => {
    const { required, optional } = formatGame(SUITES.standard[game.id % SUITES.standard.length].game);
    return push({
      ...game,
      required,
      optional: new Map(optional.map((target, i) => [`placer-${i}`, target])),
      eligible: new Set(),
    });
  };

  const calls = [];
  const handle = async (request) => {
    const call = { route: new URL(request.url).pathname.split("/")[2], at: arena.stamp() };
    calls.push(call);
    try {
      return await intercept(request, arena.handle, call);
    } finally {
      call.answeredAt = arena.stamp();
    }
  };
  const listener = await listen(handle, port);
  let closed;
  const close = () => {
    closed ??= Promise.all([listener.close(), arena.close(), solver.close()]);
    return closed;
  };
  onTestFinished(close);

  const gameTime = (gameId) => (arena.stamp() - contest.startOf(gameId)) / contest.options.timeScale;
  return {
    ...{ ...arena, close, calls, handle, port: listener.port, url: `http://127.0.0.1:${listener.port}` },
    /** Resolves at a time of a game's official timeline. */
    reach: (gameId, time) => expect.poll(() => gameTime(gameId) >= time, { ...POLLING, interval: 2 }).toBe(true),
    submissionsIn: (gameId) => contest.games[gameId - 1].submissions.filter(({ player }) => player === "us"),
    scoreIn: (gameId) =>
      contest.advance(arena.stamp()) && contest.games[gameId - 1].ranking.find(({ player }) => player === "us")?.score,
  };
}

/** What a database holds, as the tests ask for it. */
export function openRecords(file = scratch("slalom.db")) {
  const db = openDatabase(file);
  onTestFinished(() => db.$disconnect());
  const games = async (contestId = 1) => listGameSummaries(db, { id: contestId, player: "us" });
  return {
    ...{ db, file, games },
    contests: () => listContests(db),
    game: (gameId, contestId = 1) => findGame(db, contestId, gameId),
    standings: async (contestId = 1) => (await getStandings(db, contestId)).standings,
    ranked: (count, contestId = 1) =>
      expect
        .poll(async () => (await games(contestId)).filter(({ isRanked }) => isRanked).length, POLLING)
        .toBeGreaterThanOrEqual(count),
  };
}

/** The bot in this process, on any clock. */
export function runBot({ url }, { file }, { clock = systemClock, threadFile, ...options } = {}) {
  const db = openDatabase(file, { busyTimeoutMs: 10 });
  const [stop, lines] = [new AbortController(), []];
  const pool = new PlannerPool({
    threads: 1,
    threadFile,
    onFailure: (cause) => bot.warn(`replacing a planner thread: ${cause}`),
  });
  const solver = { solve: (task) => pool.solve({ ...task, milliseconds: task.milliseconds / (clock.speed ?? 1) }) };
  const client = new GameClient({ server: url, token: TOKEN, clock });
  const bot = startBot({
    client,
    db,
    solver,
    clock,
    seed: 1,
    signal: stop.signal,
    log: (line) => lines.push(line),
    ...options,
  });
  onTestFinished(async () => {
    stop.abort();
    await bot.done;
    await Promise.all([pool.close(), db.$disconnect()]);
  });
  return {
    db,
    log: () => lines.join("\n"),
    says: (pattern) => expect.poll(() => lines.join("\n"), POLLING).toMatch(pattern),
  };
}

/** The bot as a process of its own. */
export function launchBot({ url }, { file }, env = {}) {
  const bot = launch(["bot", "--db", file, "--threads", 1], { env: { GAME_SERVER: url, TOKEN, ...env } });
  onTestFinished(() => bot.stop("SIGKILL"));
  return bot;
}
