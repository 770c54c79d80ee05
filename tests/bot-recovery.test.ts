import { once } from "node:events";
import { saveTeamSettings } from "@slalom/db";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { faultyThread } from "./support/faulty-thread";
import { fastClock, openRecords, POLLING, parOf, runBot, serveArena } from "./support/harness";

/** A planner that takes no time, for tests that are not about the score and can then run faster. */
const QUICK = { planner: "stop-and-go" };

test("after minutes of outage it resumes in the same contest, and fills in the games that it missed", async () => {
  const [clock, records] = [fastClock(15), openRecords()];
  const faults = { rate: 0, kinds: [], latency: [0, 0], outages: [[50, 190]], seed: 1 };
  const arena = await serveArena({ clock, faults, games: 10, countdown: 20_000 });
  const { contest } = arena;
  // Someone has to play each game, or the server would not list it.
  const open = contest.games.push;
  contest.games.push = (game) =>
    open({ ...game, submissions: [{ player: "other", plan: "0", submittedAt: game.startAt }] });
  runBot(arena, records, { clock, ...QUICK });
  await records.ranked(10);
  expect(await records.contests()).toHaveLength(1);
  const missed = (await records.games()).filter(({ rank }) => rank === null);
  expect(missed.map(({ gameId }) => gameId)).toEqual(expect.arrayContaining([3, 4, 5, 6, 7, 8]));
  expect((await records.games()).filter(({ gameId, rank }) => gameId > 8 && rank === 1)).not.toEqual([]);
  expect(await records.standings()).toEqual(contest.standings);
});

test.each([
  ["at once", 0],
  ["and has got past our last game when we next reach it", -100_000],
])("a server that restarts with the same games %s gets a new contest", async (_, countdown) => {
  const [clock, records] = [fastClock(15), openRecords()];
  const first = await serveArena({ clock, games: 2, countdown: 10_000 });
  runBot(first, records, { clock, ...QUICK });
  await records.ranked(2);
  const before = await records.games();
  await first.close();

  const second = await serveArena({ clock, port: first.port, games: countdown ? 7 : 2, countdown });
  await records.ranked(2, 2);
  expect(await records.games(1)).toEqual(before);
  expect(await records.standings(2)).toEqual(second.contest.standings);
  expect(await records.contests()).toHaveLength(2);
});

test("a fast arena that it joins after a reveal, which hides the speed, stays one contest", async () => {
  const records = openRecords();
  const arena = await serveArena({ speed: 8, games: 2, countdown: -1010 });
  runBot(arena, records, QUICK);
  await expect.poll(() => records.game(2), POLLING).not.toBeNull();
  expect(await records.contests()).toHaveLength(1);
});

test("a jump of our clock before any result is known does not split the contest", async () => {
  const [clock, records] = [fastClock(15), openRecords()];
  const intercept = (request, next, { route }) =>
    route === "history" ? new Response("", { status: 500 }) : next(request);
  const arena = await serveArena({ clock, intercept, games: 2, countdown: 10_000 });
  runBot(arena, records, { clock, ...QUICK });
  await arena.reach(1, 15_000);
  clock.jump = 3_600_000;
  await expect.poll(() => records.game(2), POLLING).not.toBeNull();
  expect(await records.contests()).toHaveLength(1);
});

test("told the arena's speed, it looks for the first game at that pace", async () => {
  const arena = await serveArena({ speed: 25, countdown: 1e9 });
  runBot(arena, openRecords(), { speed: 25, ...QUICK });
  const shortestGap = () => Math.min(...arena.calls.slice(1).map(({ at }, i) => at - arena.calls[i].at));
  await expect.poll(shortestGap, POLLING).toBeLessThan(900);
  expect(shortestGap()).toBeGreaterThanOrEqual(39);
});

test("joining after the reveal, it has a plan in while the planner has yet to give one", async () => {
  const arena = await serveArena({ games: 1, countdown: -8000 });
  const silent = { solve: ({ signal }) => once(signal, "abort") };
  runBot(arena, openRecords(), { solver: silent });
  await expect.poll(() => arena.contest.games[0] && arena.submissionsIn(1), POLLING).toHaveLength(1);
});

test.each(["crash", "hang"])("after a planner thread's %s, it replaces the thread and scores", async (fault) => {
  const [clock, records] = [fastClock(4), openRecords()];
  const arena = await serveArena({ clock, games: 1, countdown: 4000 });
  const bot = runBot(arena, records, { clock, threadFile: faultyThread(fault) });
  await records.ranked(1);
  expect(bot.log()).toContain("replacing a planner thread");
  expect(arena.scoreIn(1)).toBeGreaterThanOrEqual(0.96 * parOf(1));
});

test.each([
  [
    "locked",
    async ({ file }) => {
      const other = new Sqlite(file).exec("BEGIN IMMEDIATE");
      return () => other.close();
    },
  ],
  [
    "full",
    async (_, { db }) => {
      await db.$queryRaw`PRAGMA max_page_count = 1`;
      return () => db.$queryRaw`PRAGMA max_page_count = 1000000`;
    },
  ],
])("while the database is %s it plays on, says so, and stores everything later", async (cause, spoil) => {
  const [clock, records] = [fastClock(6), openRecords()];
  const arena = await serveArena({ clock, games: 2, countdown: 6000 });
  const bot = runBot(arena, records, { clock });
  const mend = await spoil(records, bot);
  await arena.reach(2, 18_000);
  expect(bot.log()).toMatch(new RegExp(`cannot be written \\(.*${cause}`));
  for (const id of [1, 2]) expect(arena.scoreIn(id)).toBeGreaterThanOrEqual(0.96 * parOf(id));

  await mend();
  await records.ranked(2);
  expect(bot.log()).toContain("can be written again");
  for (const id of [1, 2]) {
    const stored = (await records.game(id)).submissions.filter(({ stampedAt }) => stampedAt !== null);
    expect(stored.map(({ stampedAt, planner }) => [stampedAt, planner])).toEqual(
      arena.submissionsIn(id).map(({ submittedAt }) => [submittedAt, "raceline"]),
    );
  }
});

test("joining at game 500, it fills in every earlier game, with the plans of the top three rivals", async () => {
  const records = openRecords();
  // The arena's limiter and the bot's pace both shrink with its speed, and its games have long begun.
  const arena = await serveArena({ speed: 100, games: 720, countdown: 1e9 });
  const { contest } = arena;
  contest.options.startAt = arena.stamp() - 499 * 200;
  for (let id = 1; id < 500; id++) {
    for (let i = 0; i < 5; i++)
      contest.submitPlan(`rival-${(id + i) % 7}`, id, Array(300).fill(String(i)), contest.startOf(id) + i);
  }
  const bot = runBot(arena, records, QUICK);
  await expect
    .poll(
      async () => (await records.games()).filter(({ gameId, isRanked }) => gameId < 500 && isRanked).length,
      POLLING,
    )
    .toBe(499);
  contest.options.games = contest.games.length;

  await expect.poll(() => records.standings(), POLLING).toEqual(contest.advance(Infinity) && contest.standings);
  await expect
    .poll(async () => (await records.game(499)).rivalPlans.map(({ player }) => player), POLLING)
    .toEqual(["rival-2", "rival-3", "rival-4"]);
  expect((await records.game(499)).targets.required).toEqual(contest.games[498].required);
  expect(bot.log()).not.toContain("differ");
});

test("standings that differ from the server's are flagged", async () => {
  const [clock, records] = [fastClock(15), openRecords()];
  const intercept = async (request, next, { route }) => {
    const response = await next(request);
    return route === "ranking" ? new Response((await response.text()).replace("1073741824", "5")) : response;
  };
  const bot = runBot(await serveArena({ clock, intercept, games: 1, countdown: 10_000 }), records, { clock, ...QUICK });
  await bot.says(/our standings differ/);
  await expect
    .poll(async () => (await records.contests())[0].discrepancy)
    .toBe('in place 1 we have "us" with 1073741824, and the server has "us" with 5');
});

test("it takes the team's orders from the next game on", async () => {
  const [clock, records] = [fastClock(15), openRecords()];
  const arena = await serveArena({ clock, games: 3, rivals: 1, effort: 0.01, countdown: 10_000 });
  runBot(arena, records, { clock, ...QUICK });
  await arena.reach(1, 9000);
  await saveTeamSettings(records.db, { isPaused: true });
  await arena.reach(2, 9000);
  await saveTeamSettings(records.db, { isPaused: false, planner: "sample" });
  await records.ranked(3);
  expect((await records.games()).map(({ planner }) => planner)).toEqual(["stop-and-go", null, "sample"]);
});
