import { describeGaps, importContest } from "@slalom/db";
import { openRecords } from "@slalom/testing/records";
import { expect, test } from "vitest";
import { startContest, VirtualContest } from "./support/virtual-contest";

const QUICK = { planner: "stop-and-go" };

/** An arena on which five of seven rivals have played each of `earlier` games, and the next is about to begin. */
function joinLate({ earlier, firstGameId = 1, games = 2, ...options }) {
  const contest = new VirtualContest({
    firstGameId,
    games: earlier + games,
    countdown: 1000 - earlier * 20_000,
    ...options,
  });
  const rules = contest.arena.contest;
  for (let id = firstGameId; id < firstGameId + earlier; id++) {
    for (let i = 0; i < 5; i++)
      rules.submitPlan(`rival-${(id + i) % 7}`, id, Array(300).fill(String(i)), rules.getStartTime(id) + i);
  }
  return contest;
}

test("joining at game 44, it fills in every earlier game, newest first, with the plans of the top three rivals", async () => {
  const contest = joinLate({ earlier: 43 });
  const { records, arena } = contest;
  await contest.startBot(QUICK);
  await contest.ranked(5);
  expect((await records.games()).filter(({ gameId }) => gameId < 34)).toEqual([]);

  await contest.ranked(45);
  expect(await records.standings()).toEqual(arena.contest.standings);
  expect([await describeGaps(records.db, 1), await records.db.gapPoints.count()]).toEqual([null, 0]);
  const { rivalPlans, targets } = await records.game(43);
  expect(rivalPlans.map(({ player }) => player)).toEqual(["rival-1", "rival-2", "rival-3"]);
  expect(targets.required).toEqual(arena.contest.find(43).required);
  expect(contest.log).not.toContain("differ");
});

test.each([
  [2000, 10],
  [2000, 0],
  [299_900, 10],
])("joining 70 games after game %i with a backfill of %i, it has the exact totals", async (firstGameId, backfill) => {
  const contest = joinLate({ firstGameId, earlier: 70, games: 3 });
  const { records, arena } = contest;
  await contest.startBot({ ...QUICK, backfill });
  await contest.reach(firstGameId + 73, 30_000);

  const start = Number(/starts at game (\d+)/.exec(await describeGaps(records.db, 1))[1]);
  expect(start).toBeOneOf([firstGameId + 69 - backfill, firstGameId + 70 - backfill]);
  expect(contest.log).toContain(`The stored history starts at game ${start}`);
  expect(await records.countRanked()).toBe(firstGameId + 73 - start);
  expect(contest.log).not.toMatch(/warning|missed/);
  expect(arena.calls.some(({ route }) => route === "history")).toBe(firstGameId < 3000);
  const listTotals = (standings) => standings.map(({ place, player, total }) => [place, player, total]);
  expect(listTotals(await records.standings())).toEqual(listTotals(arena.contest.standings));

  const copy = openRecords();
  await importContest(copy.db, await records.archive());
  expect(await copy.standings()).toEqual(await records.standings());
});

test("a bot that comes back after more games than it fetches names the games that are not stored", async () => {
  const contest = joinLate({ earlier: 10, games: 22 });
  const first = await contest.startBot({ ...QUICK, backfill: 2 });
  await contest.reach(13, 1000);
  await first.stop();
  for (let id = 14; id <= 30; id++) {
    await contest.reach(id, 1000);
    contest.arena.contest.submitPlan("rival-1", id, Array(300).fill("1"), contest.arena.timestamp());
  }
  await contest.startBot({ ...QUICK, backfill: 2 });
  await contest.reach(32, 1000);
  expect(await describeGaps(contest.records.db, 1)).toMatch(
    /^The results of games 1 to [78] and 13 to 2[78] are not stored/,
  );
});

test("on a server whose history is too long to ask for, a restarted bot keeps its contest and its margins", async () => {
  const contest = joinLate({ firstGameId: 40_000, earlier: 3, games: 4 });
  const first = await contest.startBot(QUICK);
  await contest.reach(40_004, 5000);
  await first.stop();
  await contest.startBot(QUICK);
  await contest.ranked(7);
  expect(await contest.records.contests()).toMatchObject([{ player: "us", discrepancy: null }]);
  const { ranking, deadline } = contest.arena.contest.find(40_006);
  expect((await contest.records.games()).at(-1).margin).toBeCloseTo(deadline - ranking[0].submittedAt, -1);
});

test("a game with no rival gets all its targets, although the bot never saw its reveal", async () => {
  let isDown = false;
  const intercept = (request, next) => (isDown ? new Response("", { status: 502 }) : next(request));
  const contest = await startContest({ intercept, games: 3 }, QUICK);
  await contest.reach(2, 5000);
  isDown = true;
  await contest.reach(2, 19_000);
  isDown = false;
  await contest.until(async () => (await contest.records.game(2)).isDetailed);
  const { optional } = contest.arena.contest.find(2);
  expect(optional).not.toEqual([]);
  expect(await contest.records.game(2)).toMatchObject({ isRevealed: true, targets: { optional } });
});

test("a plan that was sent but never stored is fetched back from the server", async () => {
  const contest = new VirtualContest({ games: 1, countdown: -17_000 });
  const { arena, records } = contest;
  const plan = Array(300).fill("+.5");
  arena.contest.submitPlan("us", 1, plan, arena.contest.getStartTime(1));
  await contest.startBot(QUICK);
  await contest.until(async () => (await records.game(1))?.isDetailed);
  expect((await records.game(1)).submissions[0]).toMatchObject({ stampedAt: arena.contest.getStartTime(1), plan });
});

test("standings that differ from the server's are flagged", async () => {
  const intercept = async (request, next, { route }) => {
    const response = await next(request);
    return route === "ranking" ? new Response((await response.text()).replace("1073741824", "5")) : response;
  };
  const contest = await startContest({ intercept, games: 1 }, QUICK);
  await contest.says(/our standings differ/);
  const discrepancy = 'in place 1 we have "us" with 1073741824, and the server has "us" with 5';
  expect(await contest.records.contests()).toMatchObject([{ discrepancy }]);
});
