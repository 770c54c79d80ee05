// An arena that plays the benchmark's games, and notes every call.
import { listen, openArena } from "@slalom/arena";
import { systemClock } from "@slalom/runtime";
import { formatGame } from "@slalom/sim";
import { plansFor } from "@slalom/testing/counting-solver";
import { SUITES } from "@slalom/testing/games";
import { expect, onTestFinished } from "vitest";

export const TOKEN = "hush-hush-7f3a";
/** A contest of two-second games. A busy machine may miss any one of them, so a test waits for a game that went well. */
export const FAST = { speed: 10, games: 720, countdown: 0, waitsForBot: true };
export const faults = (more) => ({ rate: 0, kinds: [], latency: [0, 0], outages: [], seed: 1, ...more });

/**
 * Runs built-in planners by a count of steps, so that they find the same plans on any machine. Given a clock, it spreads
 * the plans over the first half of its budget, and uses up the rest. `only` plays in place of every planner.
 */
export function makeCountingRun(clock, { version = "test", only } = {}) {
  return async (planner, { game, milliseconds, signal, onPlan }) => {
    const [plans, startedAt] = [plansFor(game, only ?? planner.split(":")[0]), clock?.now()];
    for (const [i, plan] of plans.entries()) {
      await clock?.sleepUntil(startedAt + (milliseconds / 2) * ((i + 1) / plans.length) ** 2, signal);
      if (!signal?.aborted) onPlan?.({ ...plan, planner, version });
    }
    await clock?.sleepUntil(startedAt + milliseconds, signal);
    return { planner, version, best: plans.at(-1), failure: null, stderr: "" };
  };
}

/** `intercept` stands between the network and the routes. */
export function openTestArena({ intercept = (request, next) => next(request), onCall, ...options } = {}) {
  const arena = openArena({
    players: new Map([[TOKEN, "us"]]),
    run: makeCountingRun(),
    givenGames: SUITES.standard.map(({ game }) => formatGame(game)),
    ...{ seed: 1, rivals: 0, games: 3, countdown: 1500, ...options },
  });
  onTestFinished(arena.close);

  const calls = [];
  const handle = async (request) => {
    onCall?.();
    const call = { route: new URL(request.url).pathname.split("/")[2], at: arena.timestamp() };
    calls.push(call);
    try {
      return await intercept(request, arena.handle, call);
    } finally {
      call.answeredAt = arena.timestamp();
    }
  };
  const { contest } = arena;
  const gameNow = (gameId) => contest.advance(arena.timestamp()) && contest.find(gameId);
  return {
    ...{ ...arena, calls, handle },
    /** Milliseconds into a game, on the official timeline. */
    timeIn: (gameId) => (arena.timestamp() - contest.getStartTime(gameId)) / contest.options.timeScale,
    submissionsIn: (gameId) => gameNow(gameId)?.submissions.filter(({ player }) => player === "us") ?? [],
    scoreIn: (gameId) => gameNow(gameId)?.ranking?.find(({ player }) => player === "us")?.score,
  };
}

/** A real clock that stands still until `start` is first called. */
function makeStopwatch() {
  const epoch = systemClock.wall();
  let startedAt;
  const now = () => (startedAt === undefined ? 0 : systemClock.now() - startedAt);
  return {
    now,
    wall: () => epoch + now(),
    sleepUntil: (time, signal) => systemClock.sleepUntil(systemClock.now() + time - now(), signal),
    start: () => {
      startedAt ??= systemClock.now();
    },
  };
}

/**
 * The arena over real HTTP, in real time. With `waitsForBot`, its time starts with the first call, so that a bot joins at
 * the same point of the contest however long it takes to start.
 */
export async function serveArena({ port = 0, waitsForBot = false, ...options } = {}) {
  const clock = makeStopwatch();
  if (!waitsForBot) clock.start();
  const arena = openTestArena({ clock, onCall: clock.start, ...options });
  const listener = await listen(arena.handle, port);
  let closed;
  const close = () => {
    closed ??= Promise.all([listener.close(), arena.close()]);
    return closed;
  };
  onTestFinished(close);
  return {
    ...{ ...arena, close, port: listener.port, url: `http://127.0.0.1:${listener.port}` },
    reach: (gameId, time) => expect.poll(() => arena.timeIn(gameId), { interval: 20 }).toBeGreaterThanOrEqual(time),
  };
}
