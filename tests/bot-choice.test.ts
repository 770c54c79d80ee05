// One choice of planners, which flags, `use`, `reload` and the Bot page all set. On a virtual clock.
import { makeRandom } from "@slalom/sim";
import { chooseOptional, PLANNER_SETTINGS, POLICY_NAMES, scorePlan } from "@slalom/solver";
import { plansFor } from "@slalom/testing/counting-solver";
import { expect, test } from "vitest";
import { makeCountingRun } from "./support/arena";
import { startContest, VirtualContest } from "./support/virtual-contest";

const QUICK = { planner: "stop-and-go" };
const WITH_RIVAL = { rivals: 1 };
const MINE = "text:./mine";
const use = (...planners) => ({ kind: "use", planners, folder: "/team/solver" });
const listPlanners = async ({ records }, id) => (await records.games(id)).map(({ planner }) => planner);

/** A program that prints the first `steps` of a quick planner's plan, or crashes if that is 0. */
const makeProgram =
  (getSteps, tasks = []) =>
  async (task) => {
    tasks.push(task);
    const identity = { planner: MINE, version: "1" };
    if (getSteps() === 0)
      return { ...identity, best: null, failure: { kind: "crash", detail: "it ended with code 1" }, stderr: "" };
    const best = scorePlan(task.game, plansFor(task.game, QUICK.planner).at(-1).plan.slice(0, getSteps()));
    task.onPlan({ ...best, ...identity });
    return { ...identity, best, failure: null, stderr: "" };
  };

test("the Bot page pauses the bot, and combines planners with settings, from the next game on", async () => {
  const contest = await startContest(WITH_RIVAL, {
    ...QUICK,
    run: makeCountingRun(undefined, { only: QUICK.planner }),
  });
  await contest.reach(1, 9000);
  await contest.bot.choose({ isPaused: true });
  await contest.reach(2, 9000);
  expect(contest.diagnosis).toMatchObject({ state: "paused" });
  await contest.bot.choose({ isPaused: false, planners: ["beam:width=4", "sample"] });
  await contest.ranked(3);
  expect(await listPlanners(contest)).toEqual(["stop-and-go", null, "beam:width=4"]);
  expect((await contest.records.game(2)).missCause).toBe("The team had paused the bot.");
  expect(contest.log).toMatch(/the planners are stop-and-go[\s\S]*now playing with beam:width=4 \+ sample/);
  expect(contest.alerts).toEqual([]);
});

test.each([
  [{ planners: ["cmd:touch owned"] }, "a new program can be entered only with"],
  [{ planners: ["raceline:wdith=3"] }, 'no setting "wdith"'],
  [{ planners: [] }, "choose from 1 to 16 planners"],
  [{ policy: "nowhere" }, 'there is no policy "nowhere"'],
])("the choice %j is refused, and changes nothing", async (choice, message) => {
  const { bot } = await startContest({}, QUICK);
  await expect(bot.choose(choice)).rejects.toThrow(message);
  expect(bot.describe().choice).toEqual({ planners: [QUICK.planner], policy: "random", isPaused: false });
});

test("`use` refuses a program that fails its test, plays one that passes, and rolls it back when it fails in a game", async () => {
  let steps = 0;
  const tasks = [];
  const contest = new VirtualContest({ games: 4 });
  const programs = { [MINE]: makeProgram(() => steps, tasks) };
  const bot = await contest.startBot({
    ...QUICK,
    programs,
    fallback: makeCountingRun(contest.clock, { only: QUICK.planner }),
  });
  await contest.reach(1, 9000);
  await expect(bot.command(use(MINE))).rejects.toThrow(/keeps stop-and-go.*in a test game.*code 1/);
  steps = 300;
  expect(await bot.command(use(MINE))).toContain(`plays with ${MINE}`);
  await contest.reach(2, 19_000);
  steps = 0;
  await contest.ranked(4);

  expect(await listPlanners(contest)).toEqual(["stop-and-go", MINE, "stop-and-go (fallback)", "stop-and-go"]);
  expect(new Set(tasks.map(({ cwd }) => cwd))).toEqual(new Set(["/team/solver"]));
  expect(contest.alerts).toContainEqual(expect.stringMatching(/mine.* is rolled back to stop-and-go.*code 1/));
  expect(contest.diagnosis).toBeUndefined();
});

test("a program gets the server's own state, and its first run lasts until the reveal", async () => {
  const tasks = [];
  const contest = await startContest(
    { games: 2 },
    { planner: MINE, programs: { [MINE]: makeProgram(() => 300, tasks) } },
  );
  await contest.ranked(2);
  const [early, late] = tasks.slice(-2);
  expect(early.state).toMatchObject({ game_id: 2, is_set_optional: false, can_submit_optional: true, optional: [] });
  expect(early.state.optional_time - early.milliseconds).toBeCloseTo(100, -1);
  expect(early.milliseconds).toBeGreaterThan(7500);
  expect(late.state).toMatchObject({
    game_id: 2,
    is_set_optional: true,
    optional: contest.arena.contest.find(2).optional,
  });
});

test("scores that collapse after a change raise an alert, which ends when the change is undone", async () => {
  const contest = await startContest({ games: 8 }, { ...QUICK, programs: { [MINE]: makeProgram(() => 110) } });
  await contest.reach(3, 9000);
  await contest.bot.command(use(MINE));
  await contest.reach(5, 19_000);
  expect(contest.diagnosis).toMatchObject({
    state: "low-scores",
    advice: expect.stringContaining("`slalom use stop-and-go`"),
  });
  await contest.bot.command(use(QUICK.planner));
  await contest.ranked(8);
  expect(contest.alerts).toEqual([
    expect.stringMatching(/^The scores have collapsed/),
    expect.stringMatching(/^Recovered/),
  ]);
});

test("a pause and a choice end with their contest", async () => {
  const contest = await startContest({ games: 2 }, QUICK);
  await contest.reach(2, 9000);
  await contest.bot.choose({ isPaused: true, planners: ["sample"], policy: "corner" });
  contest.restartArena({ games: 1, countdown: 12_000 });
  await contest.ranked(1, 2);
  expect(await listPlanners(contest, 2)).toEqual(["stop-and-go"]);
  expect(contest.bot.describe().choice).toEqual({ planners: [QUICK.planner], policy: "random", isPaused: false });
});

test("a new start keeps the team's choice, unless a flag replaces it, and does not keep the last start's flag", async () => {
  const contest = await startContest({}, QUICK);
  await contest.reach(1, 9000);
  await contest.bot.choose({ planners: ["sample"] });
  let { bot } = contest;
  const startAgain = async (planner, restart) => {
    await bot.stop();
    bot = await contest.startBot({ planner, restart, previous: bot.describe() });
    await contest.wait(1000);
    return bot.describe().choice.planners;
  };
  expect(await startAgain("stop-and-go")).toEqual(["sample"]);
  expect(await startAgain("stop-and-go:seed=1", { planners: ["stop-and-go:seed=1"] })).toEqual(["stop-and-go:seed=1"]);
  expect(await startAgain("stop-and-go")).toEqual(["stop-and-go"]);
});

test("a pause after a contest's end does not cost the next contest", async () => {
  const contest = await startContest({ games: 1 }, QUICK);
  await contest.says(/seems to be over/);
  await contest.bot.choose({ isPaused: true });
  contest.restartArena({ games: 1, countdown: 12_000 });
  await contest.ranked(1, 2);
  expect(await listPlanners(contest, 2)).toEqual([QUICK.planner]);
});

test("a choice that is made before a contest begins holds for that contest", async () => {
  const contest = await startContest({ games: 1 }, QUICK);
  await contest.says(/seems to be over/);
  await contest.bot.choose({ planners: ["stop-and-go:seed=1"] });
  contest.restartArena({ games: 1, countdown: 12_000 });
  await contest.ranked(1, 2);
  expect(await listPlanners(contest, 2)).toEqual(["stop-and-go:seed=1"]);
});

test("no game is missed through reloads at any moment, a new setting is playable, and a broken version is rolled back", async () => {
  const contest = new VirtualContest({ games: 7 });
  const open = new Set();
  let isBroken = false;
  const openPlanners = ({ version }) => {
    const run = makeCountingRun(contest.clock, { version, only: QUICK.planner });
    const crash = (planner) => ({
      planner,
      version,
      best: null,
      failure: { kind: "crash", detail: "no luck" },
      stderr: "",
    });
    open.add(version);
    return {
      version,
      run: async (planner, task) =>
        !open.has(version) || (isBroken && version === "v4")
          ? crash(planner)
          : run(planner, { ...task, milliseconds: task.state ? task.milliseconds : 1 }),
      chooseOptional: (policy, required, seed) => chooseOptional(policy, required, makeRandom(seed)),
      close: async () => open.delete(version),
    };
  };
  const bot = await contest.startBot({
    ...QUICK,
    openPlanners,
    fallback: makeCountingRun(contest.clock, { version: "own", only: QUICK.planner }),
  });
  const plannerSettings = { ...PLANNER_SETTINGS, novel: { gain: { min: 0, max: 9 } } };
  const reload = (version) =>
    bot.command({ kind: "reload", build: { version, plannerSettings, policyNames: POLICY_NAMES } });

  await expect(bot.command(use("novel:gain=2"))).rejects.toThrow('no planner "novel"');
  for (const [gameId, time] of [
    [1, 100],
    [2, 7990],
    [3, 17_790],
  ]) {
    await contest.reach(gameId, time);
    await reload(`v${gameId}`);
  }
  await bot.command(use("novel:gain=2"));
  isBroken = true;
  await expect(reload("v4")).rejects.toThrow(/keeps .*v3.*no luck/);
  isBroken = false;
  await contest.reach(4, 9000);
  await reload("v4");
  await contest.reach(5, 19_000);
  isBroken = true;
  await contest.ranked(7);

  const counted = await contest.records.db.submission.findMany({ where: { isBest: true }, orderBy: { gameId: "asc" } });
  expect(counted.map(({ version }) => version)).toEqual(["test", "v1", "v2", "v3", "v4", "own", "v3"]);
  expect(counted.at(-1).planner).toBe("novel:gain=2");
  for (const { gameId, serverScore } of counted) expect(serverScore).toBe(contest.bestScoreIn(gameId, QUICK.planner));
  expect([...open]).toEqual(["v3"]);
});

test("`stop` lets the running game end, stores its result, and ends before the next game", async () => {
  const contest = await startContest({}, QUICK);
  await contest.reach(2, 3000);
  expect(await contest.bot.command({ kind: "stop" })).toContain("after the deadline of game 2");
  await contest.clock.run(contest.bot.done);
  const afterDeadline =
    contest.reports.find(({ stopReason }) => stopReason).at - contest.arena.contest.find(2).deadline;
  expect(afterDeadline).toBeGreaterThan(0);
  expect(afterDeadline).toBeLessThan(2000);
  expect((await contest.records.games()).at(-1)).toMatchObject({
    gameId: 2,
    score: contest.bestScoreIn(2, QUICK.planner),
  });
});
