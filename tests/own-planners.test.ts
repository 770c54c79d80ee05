import { readFileSync, writeFileSync } from "node:fs";
import { appRouter, openServices } from "@slalom/api";
import { importContest, saveTeamSettings, summarisePlanners } from "@slalom/db";
import { plansFor } from "@slalom/testing/counting-solver";
import { isAlive, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { FAST, serveArena, TOKEN } from "./support/arena";
import { launchBot } from "./support/bot-process";
import { startContest } from "./support/virtual-contest";

afterAll(stopAll);

const MINE = "cmd:./mine";
/** Stands in for a program on the virtual clock. It finds what `planner` would, or else nothing. */
const makeProgram = (planner) => ({
  [MINE]: async ({ game, onPlan }) => {
    const [identity, best] = [{ planner: MINE, version: "1" }, planner ? plansFor(game, planner).at(-1) : null];
    if (best) onPlan({ ...best, ...identity });
    return {
      ...identity,
      best,
      failure: best ? null : { kind: "crash", detail: "it ended with code 3" },
      stderr: "no luck",
    };
  },
});

test.each([
  ["stop-and-go", MINE],
  [undefined, "sample"],
])(
  "beside a program as good as %s, the plan that counts is credited to %s, and all is archived",
  async (strength, finder) => {
    const contest = await startContest({}, { planner: [MINE, "sample"], programs: makeProgram(strength) });
    await contest.ranked(1);
    const { submissions, plannerScores } = await contest.records.game(1);
    const counted = submissions.find(({ isBest }) => isBest);
    expect(counted.planner).toBe(finder);
    expect(plannerScores).toMatchObject([
      { planner: MINE, stderr: "no luck", score: strength ? counted.serverScore : null },
      { planner: "sample" },
    ]);
    const summaries = await summarisePlanners(contest.records.db, 1, {});
    expect(summaries.map(({ planner, counted }) => [planner, counted])).toEqual(
      [MINE, "sample"].map((name) => [name, Number(name === finder)]),
    );

    const other = openRecords();
    await importContest(other.db, await contest.records.archive());
    expect((await other.game(1)).plannerScores).toEqual(plannerScores);
  },
);

test("a command in the team's settings is run only if the bot was started with it", async () => {
  const contest = await startContest({}, { planner: [MINE, "stop-and-go"], programs: makeProgram("sample") });
  // A setting applies from the game after the one in which it is saved.
  for (const [i, planner] of ["cmd:./other", MINE].entries()) {
    await contest.reach(i + 1, 9000);
    await saveTeamSettings(contest.records.db, { planner });
  }
  await contest.ranked(3);
  expect((await contest.records.games()).slice(1, 3).map(({ planner }) => planner)).toEqual(["stop-and-go", MINE]);
});

test("a live program that hangs delays nothing, has its secrets removed, and ends with a killed bot", async () => {
  const records = openRecords();
  const arena = await serveArena({ ...FAST, speed: 5 });
  const secret = scratch("env");
  writeFileSync(secret, TOKEN);
  const program = `cmd:echo $$ >&2; cat ${secret} >&2; echo $$ >> ${secret}.pids; exec sleep 999`;
  const bot = launchBot(arena, records, {}, [program, "stop-and-go"]);
  const findPlayed = async () =>
    (await records.db.plannerScore.findMany({ where: { planner: program } })).find(
      ({ gameId, stderr }) => stderr.includes("TOKEN") && arena.scoreIn(gameId) > 40,
    );
  await expect.poll(findPlayed, { interval: 200 }).toBeDefined();
  const { stderr, failure } = await findPlayed();
  expect([stderr, failure]).toEqual([expect.stringMatching(/^\d+\nTOKEN$/), expect.stringContaining("still running")]);

  const services = openServices(records.db, records.file);
  onTestFinished(() => services.changes.close());
  const { live } = appRouter.createCaller({ ...services, role: "team" });
  await expect(live.order({ planner: "cmd:true" })).rejects.toMatchObject({ code: "BAD_REQUEST" });
  await live.order({ planner: program });
  expect(JSON.stringify(await live.bot())).not.toContain(TOKEN);

  const listLiving = () => readFileSync(`${secret}.pids`, "utf8").match(/\d+/g).map(Number).filter(isAlive);
  await expect.poll(listLiving).not.toEqual([]);
  await bot.stop("SIGKILL");
  await expect.poll(listLiving).toEqual([]);
});
