// Health is judged by results, on a virtual clock: a chosen planner's plan scored, and the result was stored.
import { listBackups } from "@slalom/db";
import { plansFor } from "@slalom/testing/counting-solver";
import { lockDatabase } from "@slalom/testing/records";
import { expect, test } from "vitest";
import { makeCountingRun } from "./support/arena";
import { startContest, VirtualContest } from "./support/virtual-contest";

const QUICK = { planner: "stop-and-go" };
const MINE = "cmd:./mine";
const IDENTITY = { planner: MINE, version: "1" };
const ended = (failure, stderr = "") => ({ ...IDENTITY, best: null, failure, stderr });

/** A contest in which `program(task, clock)` is the only chosen planner, and a quick planner is the fallback. */
async function playWithProgram(program, games) {
  const contest = new VirtualContest({ games });
  const fallback = makeCountingRun(contest.clock, { only: "stop-and-go" });
  await contest.startBot({ planner: MINE, programs: { [MINE]: (task) => program(task, contest.clock) }, fallback });
  return contest;
}

function answer({ game, onPlan }, planner) {
  const best = plansFor(game, planner).at(-1);
  onPlan({ ...best, ...IDENTITY });
  return { ...IDENTITY, best, failure: null, stderr: "" };
}

test.each([
  [
    "crashes",
    async () => ended({ kind: "crash", detail: "it ended with code 2" }, "first\nNo such file"),
    /code 2.*No such file/,
  ],
  ["prints nothing", async () => ended(null), /it gave no plan/],
  [
    "hangs",
    async ({ milliseconds, signal }, clock) => {
      await clock.sleepUntil(clock.now() + milliseconds, signal);
      return ended({ kind: "overrun", detail: "it was still running" });
    },
    /still running/,
  ],
])(
  "when the chosen planner %s, the fallback planner scores, and the bot says so until it is fixed",
  async (_, fail, cause) => {
    let isFixed = false;
    const contest = await playWithProgram(
      async (task, clock) => (isFixed ? answer(task, "stop-and-go") : fail(task, clock)),
      3,
    );
    await contest.ranked(2);
    for (const id of [1, 2]) expect(contest.arena.scoreIn(id)).toBe(contest.bestScoreIn(id, "stop-and-go"));
    expect(contest.diagnosis).toMatchObject({ state: "planner-failing", detail: expect.stringMatching(cause) });
    expect(contest.alerts).toEqual([expect.stringMatching(cause)]);
    expect(contest.diagnosis.advice).toContain(
      "`slalom export game --game 2 --contest 1 | slalom solve - --planner cmd:./mine`",
    );

    isFixed = true;
    await contest.ranked(3);
    const labels = (await contest.records.games()).map(({ planner }) => planner);
    expect(labels).toEqual(["stop-and-go (fallback)", "stop-and-go (fallback)", MINE]);
    expect(contest.diagnosis).toBeUndefined();
    expect(contest.alerts.slice(1)).toEqual(["Recovered: a chosen planner scored in game 3."]);
  },
);

test("a failing planner's alert is repeated only for a new cause", async () => {
  let stderr = "no numpy";
  const contest = await playWithProgram(async ({ seed }) => ended(null, `${stderr}, seed ${seed}`), 3);
  await contest.ranked(2);
  stderr = "no scipy";
  await contest.ranked(3);
  expect(contest.alerts).toEqual([expect.stringContaining("no numpy"), expect.stringMatching(/still fail.*no scipy/)]);
});

test("a program that answers at the last moment is not displaced by the fallback planner", async () => {
  const contest = await playWithProgram(async (task, clock) => {
    await clock.sleepUntil(clock.now() + task.milliseconds - 300, task.signal);
    return answer(task, "stop-and-go");
  }, 1);
  await contest.ranked(1);
  const { submissions } = await contest.records.game(1);
  expect(submissions.filter(({ planner }) => planner.includes("fallback"))).toEqual([]);
  expect(submissions.find(({ isBest }) => isBest).planner).toBe(MINE);
  expect(contest.alerts).toEqual([]);
});

test("results that stop being stored make the bot unhealthy, whatever the cause", async () => {
  let isBroken = true;
  const intercept = (request, next, { route }) =>
    isBroken && route === "game" ? new Response("", { status: 500 }) : next(request);
  const contest = await startContest({ intercept, games: 4 }, QUICK);
  await contest.reach(3, 12_000);
  expect(contest.diagnosis).toMatchObject({ state: "not-recording" });
  isBroken = false;
  await contest.ranked(3);
  expect(contest.diagnosis).toBeUndefined();
  expect(contest.alerts).toEqual([expect.stringContaining("has not been stored"), expect.stringMatching(/^Recovered/)]);
});

test("each missed game keeps its cause, even one that nobody played", async () => {
  let isRefusing = false;
  const intercept = (request, next, { route }) =>
    isRefusing && route === "plan" ? new Response("", { status: 502 }) : next(request);
  const contest = await startContest({ intercept, games: 5 }, QUICK);
  await contest.reach(1, 19_000);
  isRefusing = true;
  await contest.says(/game 2: missed/);
  expect(contest.diagnosis).toMatchObject({ state: "missing-games", detail: expect.stringContaining("answered 502") });
  isRefusing = false;
  await contest.says(/game 3: score/);
  await contest.bot.stop();
  await contest.reach(5, 0);
  await contest.startBot(QUICK);
  await contest.says(/game 5: score/);

  const causes = await contest.records.db.game.findMany({ orderBy: { id: "asc" } });
  expect(causes.map(({ missCause }) => missCause)).toEqual([
    null,
    expect.stringMatching(/^No plan reached the server: plan answered 502/),
    null,
    "The bot was not running.",
    null,
  ]);
});

test("games that the bot could not reach from its start are not blamed on a bot that was not running", async () => {
  let isDown = true;
  const intercept = (request, next) => (isDown ? new Response("", { status: 502 }) : next(request));
  const contest = new VirtualContest({ intercept, games: 4, rivals: 1 });
  await contest.reach(2, 3000);
  await contest.startBot(QUICK);
  await contest.reach(4, 0);
  isDown = false;
  await contest.ranked(4);
  expect((await contest.records.games()).map(({ missCause }) => missCause)).toEqual([
    "The bot was not running.",
    ...Array(2).fill(expect.stringMatching(/^The calls to the server failed: state answered 502/)),
    null,
  ]);
});

test("a plan that counts and scores 0 is not called a missed game", async () => {
  const programs = { [MINE]: async () => ended(null) };
  const contest = await startContest({ games: 2 }, { planner: MINE, programs });
  await contest.says(/game 2: score 0, rank 1/);
  expect(contest.alerts).toContain("The bot is not scoring: game 2 scored 0.");
  expect(contest.log).not.toContain("missed");
  expect((await contest.records.game(2)).missCause).toBeNull();
});

test("the recorder makes no call between the last call and the deadline", async () => {
  const contest = new VirtualContest({
    games: 40,
    rivals: 1,
    countdown: -36 * 20_000,
  });
  const { arena } = contest;
  for (let id = 1; id < 37; id++)
    arena.contest.submitPlan("other", id, Array(300).fill("0"), arena.contest.getStartTime(id));
  await contest.startBot(QUICK);
  await contest.reach(37, 19_000);
  const { deadline } = arena.contest.find(37);
  const times = arena.calls.filter(({ route }) => ["game", "result"].includes(route)).map(({ at }) => at - deadline);
  expect(times.filter((time) => time > -3000 && time < -500)).not.toEqual([]);
  expect(times.filter((time) => time > -499 && time < 0)).toEqual([]);
});

test("a lock that clears within two seconds is no warning", async () => {
  const contest = await startContest({ games: 1 }, QUICK);
  await contest.reach(1, 17_500);
  const unlock = lockDatabase(contest.records.file);
  await contest.wait(2000);
  unlock();
  await contest.ranked(1);
  await contest.wait(5000);
  expect(contest.log).not.toMatch(/warning|database/);
  expect(contest.alerts).toEqual([]);
});

test("the first backup is made just after the first game's deadline", async () => {
  const contest = new VirtualContest({ games: 2 });
  const dbFile = contest.records.file;
  await contest.startBot({ ...QUICK, dbFile });
  await contest.reach(1, 19_000);
  expect(listBackups(dbFile)).toEqual([]);
  await contest.reach(2, 0);
  await expect.poll(() => listBackups(dbFile)).toHaveLength(1);
});
