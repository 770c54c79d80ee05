// Two bots on one token, on a virtual clock.
import { openRecords } from "@slalom/testing/records";
import { expect, test } from "vitest";
import { makeCountingRun } from "./support/arena";
import { VirtualContest } from "./support/virtual-contest";

const QUICK = { planner: "stop-and-go" };

/** Each stored receipt has the plan that the server has for it, the right one counted, and none is disputed. */
async function expectTruth({ arena }, records, gameId) {
  const { submissions } = await records.game(gameId);
  const received = arena.submissionsIn(gameId);
  const stored = submissions.filter(({ stampedAt }) => stampedAt !== null).sort((a, b) => a.stampedAt - b.stampedAt);
  expect(stored.map(({ stampedAt }) => stampedAt)).toEqual(received.map(({ submittedAt }) => submittedAt));
  for (const [i, { plan, isBest }] of stored.entries())
    if (plan || isBest) expect(plan.join(" ")).toBe(received[i].plan);
  expect(stored.find(({ isBest }) => isBest).serverScore).toBe(arena.scoreIn(gameId));
  expect(submissions.filter(({ isDisputed }) => isDisputed)).toEqual([]);
}

test.each([
  ["alone on the server", { rivals: 0 }],
  ["among rivals, with a game every 18.07 s", { rivals: 1, period: 18_070 }],
])("a standby %s sends nothing, takes over after one lost game, and steps back", async (_, options) => {
  const contest = new VirtualContest({ games: 8, ...options });
  const own = { records: openRecords(), lines: [], alerts: [] };
  const first = await contest.startBot(QUICK);
  const standby = await contest.startBot({ planner: "stop-and-go:seed=1", mode: "standby", ...own });
  await contest.reach(2, 18_010);
  await first.stop();
  await contest.reach(5, 17_000);
  await contest.startBot(QUICK);
  await contest.until(async () => (await own.records.game(8))?.isDetailed);

  const ids = [1, 2, 3, 4, 5, 6, 7, 8];
  expect(ids.filter((id) => contest.arena.scoreIn(id) !== contest.bestScoreIn(id, QUICK.planner))).toEqual([3]);
  const sent = await own.records.db.submission.findMany({ where: { planner: { not: null } }, distinct: "gameId" });
  expect(sent.map(({ gameId }) => gameId).join()).toMatch(/^4,5(,6)?(,7)?$/);
  expect(own.alerts.filter((line) => line.includes("standby"))).toEqual([
    expect.stringContaining("game 3 ended without us, so the standby takes over"),
    expect.stringContaining("the standby steps back"),
  ]);
  expect(standby.describe()).toMatchObject({ role: "standing-by", problems: {} });
  expect(await own.records.standings()).toEqual(contest.arena.contest.standings);
  for (const id of [2, 4, 6, 8]) await expectTruth(contest, own.records, id);
});

test("a standby does not hold up the first bot's calls", async () => {
  const contest = new VirtualContest({ games: 4 });
  await contest.startBot(QUICK);
  await contest.startBot({ ...QUICK, mode: "standby", records: openRecords(), lines: [] });
  await contest.reach(2, 0);
  const from = contest.arena.calls.length;
  await contest.ranked(4);
  const timed = contest.arena.calls.slice(from).filter(({ route }) => ["state", "optional", "plan"].includes(route));
  expect(timed.filter(({ at, answeredAt }) => answeredAt - at > 1)).toEqual([]);
});

test.each([0, 130])("two bots that both play, started %i ms apart, each record the truth", async (delay) => {
  const contest = new VirtualContest({ games: 2 });
  const records = openRecords();
  await contest.startBot();
  await contest.wait(delay);
  // The same scores from other plans, so that only the times can tell the two bots' receipts apart.
  const counting = makeCountingRun(contest.clock);
  const run = (planner, task) =>
    counting(planner, {
      ...task,
      onPlan: (found) => task.onPlan({ ...found, plan: found.plan.with(299, found.plan[299] + 1e-9) }),
    });
  await contest.startBot({ run, records, lines: [] });
  for (const each of [contest.records, records]) {
    await contest.until(async () => (await each.game(2))?.isDetailed);
    for (const id of [1, 2]) await expectTruth(contest, each, id);
  }
});
