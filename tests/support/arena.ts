// An arena that plays the benchmark's games, and notes every call.
import { listen, openArena } from "@slalom/arena";
import { formatGame } from "@slalom/sim";
import { countingSolver } from "@slalom/testing/counting-solver";
import { SUITES } from "@slalom/testing/games";
import { expect, onTestFinished } from "vitest";

export const TOKEN = "hush-hush-7f3a";
export const faults = (more) => ({ rate: 0, kinds: [], latency: [0, 0], outages: [], seed: 1, ...more });

/** `intercept` stands between the network and the routes. */
export function openTestArena({ intercept = (request, next) => next(request), ...options } = {}) {
  const arena = openArena({
    players: new Map([[TOKEN, "us"]]),
    solver: countingSolver(),
    givenGames: SUITES.standard.map(({ game }) => formatGame(game)),
    ...{ seed: 1, rivals: 0, games: 3, countdown: 1500, ...options },
  });
  onTestFinished(arena.close);

  const calls = [];
  const handle = async (request) => {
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

/** The arena over real HTTP, in real time. */
export async function serveArena({ port = 0, ...options } = {}) {
  const arena = openTestArena(options);
  const listener = await listen(arena.handle, port);
  let closed;
  const close = () => {
    closed ??= Promise.all([listener.close(), arena.close()]);
    return closed;
  };
  onTestFinished(close);
  return {
    ...{ ...arena, close, port: listener.port, url: `http://127.0.0.1:${listener.port}` },
    reach: (gameId, time) => expect.poll(() => arena.timeIn(gameId), { interval: 5 }).toBeGreaterThanOrEqual(time),
  };
}
