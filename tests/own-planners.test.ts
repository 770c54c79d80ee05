import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { importContest, summarisePlanners } from "@slalom/db";
import { formatGame } from "@slalom/sim";
import { plansFor } from "@slalom/testing/counting-solver";
import { SUITES } from "@slalom/testing/games";
import { isAlive, launch, slalom, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, expect, test } from "vitest";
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

test("a live program that hangs delays nothing, has its secrets removed, and ends with a killed bot", async () => {
  const records = openRecords();
  const arena = await serveArena({ ...FAST, speed: 5 });
  const secret = scratch("env");
  writeFileSync(secret, TOKEN);
  const program = `cmd:echo $$ >&2; cat ${secret} >&2; echo $$ >> ${secret}.pids; exec timeout 600 sleep 999`;
  const bot = launchBot(arena, records, {}, [program, "stop-and-go"]);
  const findPlayed = async () =>
    (await records.db.plannerScore.findMany({ where: { planner: program } })).find(
      ({ gameId, stderr }) => stderr.includes("TOKEN") && arena.scoreIn(gameId) > 40,
    );
  await expect.poll(findPlayed, { interval: 200 }).toBeDefined();
  const { stderr, failure } = await findPlayed();
  expect([stderr, failure]).toEqual([expect.stringMatching(/^\d+\nTOKEN$/), expect.stringContaining("still running")]);

  const listLiving = () => readFileSync(`${secret}.pids`, "utf8").match(/\d+/g).map(Number).filter(isAlive);
  await expect.poll(listLiving).not.toEqual([]);
  await bot.stop("SIGKILL");
  await expect.poll(listLiving).toEqual([]);
});

test("solve passes on standard error without the secrets of .env, and uses the seed in the game's file", async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, ".env"), `GAME_SERVER=http://127.0.0.1:1\nTOKEN=${TOKEN}\n`);
  const input = JSON.stringify({ ...formatGame(SUITES.standard[0].game), seed: 77 });
  const planner = "cmd:echo seed $SLALOM_SEED >&2; tail -1 .env | cut -d= -f2 >&2; yes 0 | head -300";
  const solve = (...flags) => slalom(["solve", "-", "--planner", planner, "--start-up", 60, ...flags], { cwd, input });
  const [fromFile, fromFlag] = await Promise.all([solve(), solve("--seed", 5)]);
  expect(fromFile).toMatchObject({ code: 0, stderr: expect.stringMatching(/^seed 77\nTOKEN\n/) });
  expect(fromFlag.stderr).toMatch(/^seed 5\n/);
});

test.each([
  ["solve", "game.json"],
  ["bench", "--games", 1, "--db", "slalom.db"],
])("Ctrl-C while %s hashes a program's files ends it without an error's dump", async (...args) => {
  const cwd = scratch();
  writeFileSync(join(cwd, "game.json"), JSON.stringify(formatGame(SUITES.standard[0].game)));
  // A file that is all holes takes no room, and a long time to hash.
  const model = join(cwd, "model.bin");
  writeFileSync(model, "");
  truncateSync(model, 2 ** 35);
  const command = launch([...args, "--planner", `cmd:touch started; true ${model}`], { cwd });
  const listProcesses = () => execFileSync("ps", ["-A", "-ww", "-o", "args="], { encoding: "utf8" });
  const isHashing = () =>
    listProcesses()
      .split("\n")
      .some((line) => line.includes("sha256") && line.endsWith(model));
  await expect.poll(isHashing).toBe(true);
  process.kill(-command.child.pid, "SIGINT");
  const { code, stderr } = await command.ended;
  expect(stderr).not.toMatch(/error|require\(/i);
  expect([code, isHashing(), existsSync(join(cwd, "started"))]).toEqual([130, false, false]);
});
