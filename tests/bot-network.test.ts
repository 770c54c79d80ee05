import { expect, test } from "vitest";
import { faults, TOKEN } from "./support/arena";
import { startContest } from "./support/virtual-contest";

/** Plays a short contest through trouble, and checks that each game's best plan still counted and was stored. */
async function playThrough(options, during) {
  const { games = 2 } = options;
  const contest = await startContest({ games, countdown: 5000, ...options });
  await during?.(contest);
  await contest.ranked(games);
  for (let id = 1; id <= games; id++)
    expect(contest.arena.scoreIn(id), `game ${id}\n${contest.log}`).toBe(contest.bestScoreIn(id));
  expect(contest.bestScoreIn(1)).toBeGreaterThan(80);
  expect(await contest.records.standings()).toEqual(contest.arena.contest.standings);
  expect(contest.log).not.toContain(TOKEN);
  return contest;
}

test("with one call in four failing and all 120 ms late, it places its targets, and a good plan is in early", async () => {
  const trouble = faults({ rate: 0.25, kinds: ["500", "502", "html", "drop"], latency: [120, 120] });
  const { arena, log, records } = await playThrough({ faults: trouble, games: 4 });
  for (const { id, deadline, optional, placed } of arena.contest.games) {
    const good = arena.submissionsIn(id).find(({ score }) => score >= 0.96 * arena.scoreIn(id));
    expect(deadline - good.submittedAt).toBeGreaterThan(1500);
    expect(placed.includes("us")).toBe(id > 1);
    expect((await records.game(id)).ownOptional).toEqual(id > 1 ? optional[0] : null);
  }
  expect(log).toMatch(/answered 50\d|other than JSON|connection was lost/);
});

test.each([
  [
    "hangs",
    "timed out after",
    (request) => new Promise((resolve) => request.signal.addEventListener("abort", () => resolve(new Response()))),
  ],
  ["is cut off", "other than JSON", () => new Response('{"status":tr')],
  ["is huge", "more than 2 MiB", () => new Response(" ".repeat(3e6))],
  ["has the wrong shape", "wrong shape", () => Response.json({ status: 1, game_id: "x" })],
])(
  "when the first state and the first plan after the reveal each get a reply that %s, it says so and goes on",
  async (_, cause, fail) => {
    const spoiled = new Set();
    let revealAt = Infinity;
    const intercept = (request, next, { route, at }) =>
      at >= revealAt && ["state", "plan"].includes(route) && !spoiled.has(route) && spoiled.add(route)
        ? fail(request)
        : next(request);
    const { log } = await playThrough({ intercept, games: 1 }, ({ arena }) => {
      revealAt = arena.contest.getStartTime(1) + 8000;
    });
    for (const route of ["state", "plan"]) expect(log).toMatch(new RegExp(`warning: ${route} .*${cause}`));
  },
);

test("after error_time_limit or a 429 it keeps its pace, waits as asked, and never has two calls out on a route", async () => {
  const intercept = async (request, next, call) => {
    const response = await next(request);
    call.pause = response.status === 429 ? 2000 : 1000;
    return response;
  };
  const { arena, log } = await playThrough({
    intercept,
    faults: faults({ rate: 0.25, kinds: ["limit", "429"], seed: 3 }),
  });
  expect(log).toMatch(/error_time_limit/);
  expect(log).toMatch(/answered 429/);
  for (const [i, call] of arena.calls.entries()) {
    const previous = arena.calls.slice(0, i).findLast(({ route }) => route === call.route);
    if (previous) expect(call.at - previous.answeredAt).toBeGreaterThanOrEqual(previous.pause - 1);
  }
});

test("with the server's clock an hour off, ours jumping, and latency drifting from 1 to 300 ms, no plan is late", async () => {
  let latency = 1;
  let clock;
  const intercept = async (request, next) => {
    await clock?.sleepUntil(clock.now() + latency / 2);
    const response = await next(request);
    await clock?.sleepUntil(clock.now() + latency / 2);
    latency = Math.min(300, latency + 15);
    return response;
  };
  const { records } = await playThrough({ intercept, skew: 3_600_000, games: 3 }, async (contest) => {
    clock = contest.clock;
    await contest.reach(2, 10_000);
    contest.wallJump = -7_200_000;
  });
  expect(latency).toBe(300);
  expect(await records.contests()).toHaveLength(1);
  expect((await records.games()).filter(({ isLate }) => isLate)).toEqual([]);
});

test("it follows games that come every 18.07 s, and when they end with no signal it says so and polls slowly", async () => {
  const contest = await playThrough({ period: 18_070, games: 3 });
  await contest.says(/seems to be over after game 3/);
  const from = contest.arena.calls.length;
  await contest.wait(12_000);
  expect(contest.arena.calls.slice(from).map(({ route }) => route)).toEqual(["state", "state"]);
});

test("a score that the server gives otherwise is stored beside ours, and flagged", async () => {
  const { log, records } = await playThrough({ faults: faults({ rate: 1, kinds: ["score"] }), games: 1 });
  const { score, serverScore, isDisputed } = (await records.game(1)).submissions.find(({ isBest }) => isBest);
  expect({ serverScore, isDisputed }).toEqual({ serverScore: score + 1, isDisputed: true });
  expect((await records.games())[0].isDisputed).toBe(true);
  expect(log).toContain(`the server scored a plan ${score + 1}, and we scored it ${score}`);
});

test("where the official server lags, at the reveal and with its results, and crashes on a game not yet listed, it waits", async () => {
  const late = new Set();
  let games = [];
  const intercept = async (request, next, { route, at }) => {
    const unlisted = games.find(({ deadline }) => at < deadline + 1500)?.id;
    if (route === "game" && request.url.endsWith(`/${unlisted}`))
      return new Response("Internal Server Error", { status: 500 });
    const response = await next(request);
    const body = await response.json();
    if (route === "state" && body.is_set_optional && !late.has(body.game_id) && late.add(body.game_id))
      Object.assign(body, { is_set_optional: false, optional: [] });
    if (route === "history") body.history = body.history.filter(({ game_id }) => game_id !== unlisted);
    return Response.json(body, { status: response.status });
  };
  const { log } = await playThrough({ intercept }, ({ arena }) => {
    games = arena.contest.games;
  });
  expect([...late]).toEqual([1, 2]);
  expect(log).not.toMatch(/answered 500|differ|missed/);
});

test("when the reply to `optional` is lost, it recognises its target at the reveal", async () => {
  const intercept = async (request, next, { route }) => {
    const response = await next(request);
    return route === "optional" ? Promise.reject(new Error("lost")) : response;
  };
  const { arena, records } = await playThrough({ intercept });
  expect(arena.contest.find(2).placed).toEqual(["us"]);
  expect((await records.game(2)).ownOptional).toEqual(arena.contest.find(2).optional[0]);
});

test("a call just before each reveal warms the connection, and leaves the slot free for the reveal", async () => {
  const { arena } = await playThrough({ games: 3 });
  for (const { revealAt } of arena.contest.games) {
    const times = arena.calls.filter(({ route }) => route === "state").map(({ at }) => at - revealAt);
    expect(times.findLast((time) => time < 0)).toBeGreaterThan(-3000);
    expect(times.find((time) => time >= 0)).toBeLessThan(20);
  }
});

test("a token that has worked and is then refused is tried again, with an alert", async () => {
  let calls = 0;
  const intercept = (request, next) =>
    ++calls === 2 ? Response.json({ detail: "invalid token" }, { status: 404 }) : next(request);
  const { alerts } = await playThrough({ intercept, games: 1 });
  expect(alerts).toEqual([expect.stringMatching(/failing.*invalid token/), "Recovered: the server answers again."]);
});
