import { once } from "node:events";
import { deleteContest, importContest } from "@slalom/db";
import { Runner } from "@slalom/solver";
import { faultyBuild } from "@slalom/testing/faulty-thread";
import { SUITES } from "@slalom/testing/games";
import { lockDatabase } from "@slalom/testing/records";
import { expect, onTestFinished, test } from "vitest";
import { faults } from "./support/arena";
import { startContest, VirtualContest } from "./support/virtual-contest";

const QUICK = { planner: "stop-and-go" };
/** Someone else has to play each game that we miss, or the server would not list it. */
const WITH_RIVAL = { rivals: 1 };

test("after minutes of outage it resumes in the same contest, fills in the games that it missed, and alerts", async () => {
  const outage = faults({ outages: [[50, 190]] });
  const contest = await startContest({ ...WITH_RIVAL, faults: outage, games: 10, countdown: 20_000 }, QUICK);
  const { records, arena, alerts } = contest;
  await contest.ranked(10);
  expect(await records.contests()).toHaveLength(1);
  const missed = (await records.games()).filter(({ rank }) => rank === null);
  expect(missed.map(({ gameId }) => gameId)).toEqual([3, 4, 5, 6, 7, 8]);
  for (const { gameId } of missed) expect((await records.game(gameId)).missCause).toContain("connection was lost");
  expect((await records.game(9)).missCause).toBeNull();
  expect(await records.standings()).toEqual(arena.contest.standings);
  expect(alerts).toEqual([
    expect.stringMatching(/^The server is failing.*connection was lost/),
    "Recovered: the server answers again.",
    expect.stringMatching(/game 8 was missed. The calls to the server failed: .*connection was lost/),
    "Recovered: the bot scored in game 9, after 6 games with no score.",
  ]);
});

test.each([
  ["at once", 0],
  ["and has got past our last game when we next reach it", -100_000],
])("a server that restarts with the same games %s gets a new contest", async (_, countdown) => {
  const contest = await startContest({ games: 2 }, QUICK);
  const { records } = contest;
  await contest.ranked(2);
  const before = await records.games();

  contest.restartArena({ games: countdown ? 7 : 2, countdown });
  await contest.ranked(2, 2);
  expect(await records.games(1)).toEqual(before);
  expect(await records.standings(2)).toEqual(contest.arena.contest.standings);
  expect(await records.contests()).toHaveLength(2);
});

test("a fast arena that it joins after a reveal, which hides the speed, stays one contest", async () => {
  const contest = await startContest({ speed: 8, games: 2, countdown: -1010 }, QUICK);
  await contest.until(() => contest.records.game(2));
  expect(await contest.records.contests()).toHaveLength(1);
});

test("a jump of our clock before any result is known does not split the contest", async () => {
  const intercept = (request, next, { route }) =>
    route === "history" ? new Response("", { status: 500 }) : next(request);
  const contest = await startContest({ intercept, games: 2 }, QUICK);
  await contest.reach(1, 15_000);
  contest.wallJump = 3_600_000;
  await contest.until(() => contest.records.game(2));
  expect(await contest.records.contests()).toHaveLength(1);
});

test.each([3000, 12_000, 19_000])(
  "suspended for 69 s at %i ms into a game, it resumes at the right pace",
  async (time) => {
    const contest = await startContest({ ...WITH_RIVAL, games: 8 }, QUICK);
    const { arena, records } = contest;
    await contest.reach(2, time);
    contest.suspended = 69_000;
    await contest.says(/game 8: score/);

    for (const id of [7, 8]) expect(arena.scoreIn(id)).toBe(contest.bestScoreIn(id, QUICK.planner));
    const states = arena.calls.filter(({ route }) => route === "state");
    expect(Math.min(...states.slice(1).map(({ at }, i) => at - states[i].at))).toBeGreaterThanOrEqual(999);
    expect((await records.games()).filter(({ margin }) => margin < 0)).toEqual([]);
    expect(await records.contests()).toMatchObject([{ timeScale: 1 }]);
    expect((await records.game(4)).missCause).toBe("The bot's machine was suspended.");
  },
);

test("told the arena's speed, it looks for the first game at that pace", async () => {
  const contest = await startContest({ speed: 25, countdown: 1e9 }, { speed: 25 });
  await contest.wait(1010);
  expect(contest.arena.calls.length).toBeOneOf([26, 27]);
});

test("joining after the reveal, it has a plan in while the planner has yet to give one", async () => {
  const silent = (planner, { signal }) => once(signal, "abort").then(() => ({ planner, best: null }));
  const contest = await startContest({ games: 1, countdown: -8000 }, { run: silent });
  await contest.wait(1000);
  expect(contest.arena.submissionsIn(1)).toHaveLength(1);
});

test.each(["crash", "hang"])("after a planner thread's %s, it replaces the thread and scores", async (fault) => {
  const contest = new VirtualContest({ games: 1, countdown: -8000 });
  const runner = new Runner({ build: faultyBuild(fault) });
  onTestFinished(() => runner.close());
  const good = new AbortController();
  const goodScore = 0.96 * SUITES.standard[0].par;
  const solveUntilGood = (planner, task) =>
    runner.run(planner, {
      ...{ ...task, milliseconds: 3_600_000, signal: good.signal },
      onPlan: (plan) => task.onPlan(plan) ?? (plan.score >= goodScore && good.abort()),
    });
  await contest.startBot({ run: (planner, task) => contest.clock.hold(() => solveUntilGood(planner, task)) });
  await contest.ranked(1);
  expect(contest.log.match(/warning: raceline failed/g)).toHaveLength(1);
  expect(contest.arena.scoreIn(1)).toBeGreaterThanOrEqual(goodScore);
});

test.each([
  ["locked", ({ records }) => lockDatabase(records.file)],
  [
    "full",
    async ({ bot: { db } }) => {
      await db.$queryRaw`PRAGMA max_page_count = 1`;
      return () => db.$queryRaw`PRAGMA max_page_count = 1000000`;
    },
  ],
])("while the database is %s it plays on, keeps reporting, and stores everything later", async (cause, spoil) => {
  const contest = await startContest({ games: 2 }, QUICK);
  const { arena, records, reports } = contest;
  const fix = await spoil(contest);
  await contest.reach(2, 18_000);
  expect(contest.log).toMatch(new RegExp(`cannot be written: .*${cause}`));
  for (const id of [1, 2]) expect(arena.scoreIn(id)).toBe(contest.bestScoreIn(id, QUICK.planner));
  expect(Math.max(...reports.slice(1).map(({ at }, i) => at - reports[i].at))).toBeLessThanOrEqual(2000);
  expect(contest.diagnosis.detail).toContain(cause);
  expect(reports.at(-1).backlog).toBeGreaterThan(0);

  await fix();
  await contest.ranked(2);
  await contest.wait(2000);
  expect(contest.alerts).toEqual([
    expect.stringMatching(/^The database cannot be written/),
    "Recovered: the database can be written again.",
  ]);
  for (const id of [1, 2]) {
    const stored = (await records.game(id)).submissions.filter(({ stampedAt }) => stampedAt !== null);
    expect(stored.map(({ stampedAt, planner }) => [stampedAt, planner])).toEqual(
      arena.submissionsIn(id).map(({ submittedAt }) => [submittedAt, QUICK.planner]),
    );
  }
});

test("an archive from the same address, imported and deleted in mid-contest, leaves the live contest alone", async () => {
  const contest = await startContest({ games: 6 }, QUICK);
  const { records } = contest;
  await contest.ranked(1);
  const archive = await records.archive(1);
  await contest.ranked(2);
  expect(await importContest(records.db, archive)).toMatchObject({ isNew: true, contest: { id: 2 } });

  await contest.ranked(3);
  await contest.bot.stop();
  await contest.startBot(QUICK);
  await contest.ranked(5);
  expect((await records.archive(2)).games).toEqual(archive.games);
  await deleteContest(records.db, records.file, 2);
  await contest.ranked(6);
  expect(await records.contests()).toMatchObject([{ id: 1, discrepancy: null }]);
  expect(await records.standings()).toEqual(contest.arena.contest.standings);
});
