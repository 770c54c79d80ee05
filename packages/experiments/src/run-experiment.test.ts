import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { interruptAfter, openExperiments, STRAIGHT } from "@slalom/testing/experiments";
import { scratch } from "@slalom/testing/scratch";
import { beforeAll, expect, test, vi } from "vitest";
import { computeHeadline, getConditions, listInequalities } from "./statistics";

// A game is played again if the clock jumps during it, which on a busy machine could happen by chance.
beforeAll(() => void vi.setSystemTime(Date.now()));

test.each([
  ["crash", "printf 'no luck\\nat all\\n' >&2; exit 3", "it ended with code 3:\nno luck\nat all"],
  ["overrun", "exec sleep 99", "it was still running after 0.3 s"],
  ["illegal", 'echo "[1, 2]"', "it has 2 angles, not 300"],
  ["illegal", "yes 10 | head -300", "an angle is not strictly within ±10"],
  ["illegal", "echo hello", 'its output, line 1: angle 1 is "hello", which is not a finite number'],
])("a program's %s scores 0 and is flagged", async (fault, command, detail) => {
  const budget = fault === "overrun" && { seconds: 0.1, startUp: 0.2 };
  const { games } = await openExperiments().run({ sides: [`cmd:${command}`], ...budget });
  expect(games).toMatchObject(Array(2).fill({ trials: [{ score: 0, fault, detail }] }));
});

test("two programs get the same games and seeds, take turns to go first, and never outnumber the cores", async () => {
  const folder = scratch();
  const side = (name) =>
    `cd ${folder}; echo 1 ${name} $SLALOM_SEED >> journal; cat > ${name}$SLALOM_SEED; sleep 0.1; echo -1 >> journal; ${STRAIGHT}`;
  const run = await openExperiments({ jobs: 200 }).run({
    sides: [`cmd:${side("a")}`, `text:${side("b")}`],
    games: "6",
  });
  expect(computeHeadline(run)).toMatchObject({
    played: 6,
    failures: 0,
    headline: expect.stringContaining("won 0 and lost 0"),
  });

  const read = (name) => readFileSync(`${folder}/${name}`, "utf8");
  const notes = read("journal")
    .trim()
    .split("\n")
    .map((line) => line.split(" "));
  let busy = 0;
  for (const [change] of notes) {
    busy += Number(change);
    expect(busy).toBeLessThanOrEqual(availableParallelism());
  }
  const orders = run.games.map(({ seed }) =>
    notes
      .filter((note) => note[2] === `${seed}`)
      .map((note) => note[1])
      .join(""),
  );
  expect(orders).toEqual(["ab", "ba", "ab", "ba", "ab", "ba"]);
  for (const { seed } of run.games)
    expect(read(`b${seed}`).split("\n")[1]).toBe(Object.values(JSON.parse(read(`a${seed}`)).required[0]).join(" "));
});

test("an interrupted run resumes, and keeps what it had", async () => {
  const { lines, run } = openExperiments({ jobs: 1 });
  const experiment = { sides: ["stop-and-go", "sample"], games: "5" };
  const first = await run(experiment, interruptAfter(2));
  const second = await run(experiment);
  expect([first.isFinished, second.isFinished, second.id, lines]).toEqual([
    false,
    true,
    1,
    ["Resuming run 1 after 2 of 5 games."],
  ]);
  expect(second.games.slice(0, 2)).toEqual(first.games.slice(0, 2));
});

test("a run pins its files and budgets, and a stored side lends its budget", async () => {
  const script = scratch("mine.sh");
  const { lines, run } = openExperiments();
  const sides = [`cmd:sh ${script}`, "cmd:exit 1"];
  writeFileSync(script, "true");
  await run({ sides, seconds: 20 }, { signal: AbortSignal.abort() });
  writeFileSync(script, STRAIGHT);
  const second = await run({ sides, seconds: 30 });
  expect(lines).toEqual([
    expect.stringContaining(
      `not resuming run 1: A's file ${script} has changed, and A's budget has changed from 20 s to 30 s`,
    ),
  ]);
  expect([second.id, computeHeadline(second).failures]).toEqual([2, 2]);

  const inequalities = (run) => listInequalities([0, 1].map((side) => getConditions(run, side)));
  expect(inequalities(await run({ sides: [sides[0], "run:2"] }))).toEqual([]);
  expect(inequalities(await run({ sides: [sides[0], "run:2"], seconds: 9 }))).toEqual([
    "The budgets differ: 9 s on 1 thread against 30 s on 1 thread.",
  ]);
  await expect(run({ sides: ["sample", "run:2"], games: "standard" })).rejects.toThrow(
    'run 2 has not played the game "inner-1"',
  );
});
