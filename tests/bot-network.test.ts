import { expect, test } from "vitest";
import { fastClock, openRecords, parOf, runBot, serveArena, TOKEN } from "./support/harness";

const faults = (more) => ({ rate: 0, kinds: [], latency: [0, 0], outages: [], seed: 1, ...more });

/** Plays a short contest through trouble, and checks that every game still scored near par and was stored. */
async function playThrough(options, { games = 2, speed = 5, during } = {}) {
  const [clock, records] = [fastClock(speed), openRecords()];
  const arena = await serveArena({ clock, games, countdown: 1000 * speed, ...options });
  const bot = runBot(arena, records, { clock });
  await during?.({ arena, clock });
  await records.ranked(games);
  for (let id = 1; id <= games; id++)
    expect(arena.scoreIn(id), `game ${id}\n${bot.log()}`).toBeGreaterThanOrEqual(0.96 * parOf(id));
  expect(await records.standings()).toEqual(arena.contest.standings);
  expect(bot.log()).not.toContain(TOKEN);
  return { arena, bot, records };
}

test("with one call in four failing and all 120 ms late, a good plan is in well before the last call", async () => {
  const trouble = faults({ rate: 0.25, kinds: ["500", "502", "html", "drop"], latency: [120, 120] });
  const { arena, bot } = await playThrough({ faults: trouble }, { games: 4 });
  for (const { id, deadline } of arena.contest.games) {
    const good = arena.submissionsIn(id).find(({ score }) => score >= 0.96 * parOf(id));
    expect(deadline - good.submittedAt).toBeGreaterThan(1500);
  }
  expect(bot.log()).toMatch(/answered 50\d|other than JSON|connection was lost/);
});

test.each([
  [
    "hangs",
    "no answer in",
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
    const during = ({ arena }) => {
      revealAt = arena.contest.startOf(1) + 8000;
    };
    const { bot } = await playThrough({ intercept }, { games: 1, during });
    for (const route of ["state", "plan"]) expect(bot.log()).toMatch(new RegExp(`warning: ${route} .*${cause}`));
  },
);

test("after error_time_limit or a 429 it keeps its pace, waits as asked, and never has two calls out on a route", async () => {
  const intercept = async (request, next, call) => {
    const response = await next(request);
    call.pause = response.status === 429 ? 2000 : 1000;
    return response;
  };
  const { arena, bot } = await playThrough({
    intercept,
    faults: faults({ rate: 0.25, kinds: ["limit", "429"], seed: 3 }),
  });
  expect(bot.log()).toMatch(/error_time_limit/);
  expect(bot.log()).toMatch(/answered 429/);
  for (const [i, call] of arena.calls.entries()) {
    const previous = arena.calls.slice(0, i).findLast(({ route }) => route === call.route);
    if (previous) expect(call.at - previous.answeredAt).toBeGreaterThanOrEqual(previous.pause - 1);
  }
});

test("with the server's clock an hour off, ours jumping, and latency drifting from 1 to 300 ms, no plan is late", async () => {
  let latency = 1;
  let clock;
  const intercept = async (request, next) => {
    await clock.sleepUntil(clock.now() + latency / 2);
    const response = await next(request);
    await clock.sleepUntil(clock.now() + latency / 2);
    latency = Math.min(300, latency + 15);
    return response;
  };
  const during = async (run) => {
    clock = run.clock;
    await run.arena.reach(2, 10_000);
    clock.jump = -7_200_000;
  };
  const { records } = await playThrough({ intercept, skew: 3_600_000 }, { games: 3, during });
  expect(latency).toBe(300);
  expect(await records.contests()).toHaveLength(1);
  expect((await records.games()).filter(({ isLate }) => isLate)).toEqual([]);
});

test("it follows games that come every 18.07 s, and when they end with no signal it says so and polls slowly", async () => {
  const { arena, bot } = await playThrough({ period: 18_070 }, { games: 3 });
  await bot.says(/seems to be over after game 3/);
  const from = arena.stamp();
  await expect.poll(() => arena.stamp() - from, { timeout: 30_000 }).toBeGreaterThan(12_000);
  const polls = arena.calls.filter(({ at }) => at > from).length;
  expect(polls).toBeGreaterThan(0);
  expect(polls).toBeLessThanOrEqual(3);
});

test("a score that the server gives otherwise is stored beside ours, and flagged", async () => {
  const { bot, records } = await playThrough({ faults: faults({ rate: 1, kinds: ["score"] }) }, { games: 1 });
  const { score, serverScore, isDisputed } = (await records.game(1)).submissions.find(({ isBest }) => isBest);
  expect({ serverScore, isDisputed }).toEqual({ serverScore: score + 1, isDisputed: true });
  expect((await records.games())[0].isDisputed).toBe(true);
  expect(bot.log()).toContain(`the server scored a plan ${score + 1}, and we scored it ${score}`);
});

test("where the official server lags, at the reveal and with its results, and crashes on a game not yet listed, it waits", async () => {
  const late = new Set();
  let contest;
  const intercept = async (request, next, { route, at }) => {
    const unlisted = contest.games.find(({ deadline }) => at < deadline + 1500)?.id;
    if (route === "game" && request.url.endsWith(`/${unlisted}`))
      return new Response("Internal Server Error", { status: 500 });
    const response = await next(request);
    const body = await response.json();
    if (route === "state" && body.is_set_optional && !late.has(body.game_id) && late.add(body.game_id))
      Object.assign(body, { is_set_optional: false, optional: [] });
    if (route === "history") body.history = body.history.filter(({ game_id }) => game_id !== unlisted);
    return Response.json(body, { status: response.status });
  };
  const during = ({ arena }) => {
    contest = arena.contest;
  };
  const { bot } = await playThrough({ intercept }, { during });
  expect([...late]).toEqual([1, 2]);
  expect(bot.log()).not.toMatch(/answered 500|differ|missed/);
});
