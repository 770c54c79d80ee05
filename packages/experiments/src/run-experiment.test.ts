import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { getRun, listRuns, saveRunNote } from "@slalom/db";
import { interruptAfter, openExperiments, STRAIGHT } from "@slalom/testing/experiments";
import { saved } from "@slalom/testing/saved-file";
import { scratch } from "@slalom/testing/scratch";
import { beforeAll, expect, test, vi } from "vitest";
import { loadGames } from "./choose-games";
import { formatSide, parseLiveSide } from "./sides";
import { summariseRun } from "./statistics";

// A game is played again if the clock jumps during it, which on a busy machine could happen by chance.
beforeAll(() => void vi.setSystemTime(Date.now()));

test("a program that crashes, overruns or gives an illegal plan scores 0, and is flagged", async () => {
  const { run } = openExperiments();
  const cases = [
    ["crash", "printf 'no luck\\nat all\\n' >&2; exit 3", "it ended with code 3:\nno luck\nat all"],
    ["illegal", 'echo "[1, 2]"', "it has 2 angles, not 300"],
    ["illegal", "yes 10 | head -300", "an angle is not strictly within ±10"],
    ["illegal", "echo hello", 'its output, line 1: angle 1 is "hello", which is not a finite number'],
  ];
  const { games } = await run({ sides: cases.map(([, command]) => `cmd:${command}`) });
  const trials = cases.map(([fault, , detail]) => ({ score: 0, fault, detail }));
  expect(games).toMatchObject([{ trials }, { trials }]);
  expect((await run({ sides: ["cmd:exec sleep 99"], seconds: 0.1, startUp: 0.2 })).games).toMatchObject(
    Array(2).fill({ trials: [{ score: 0, fault: "overrun", detail: "it was still running after 0.3 s" }] }),
  );
});

test("two programs get the same games and seeds, take turns to go first, and never outnumber the cores", async () => {
  const folder = scratch();
  const side = (name) =>
    `cd ${folder}; echo 1 ${name} $SLALOM_SEED >> journal; cat > ${name}$SLALOM_SEED; sleep 0.1; echo -1 >> journal; ${STRAIGHT}`;
  const run = await openExperiments({ jobs: 200 }).run({
    sides: [`cmd:${side("a")}`, `text:${side("b")}`],
    games: "6",
  });
  expect(summariseRun(run)).toMatchObject({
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
  const { lines, run } = openExperiments();
  const experiment = { sides: ["stop-and-go", "sample"], games: "5" };
  const first = await run(experiment, interruptAfter(2));
  expect([first.state, summariseRun(first).verdict[0], summariseRun(first).headline]).toEqual([
    "interrupted",
    "So far, 2 of 5 games. This may still change.",
    expect.stringMatching(/^so far, /),
  ]);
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
  expect([second.id, summariseRun(second).failures]).toEqual([2, 2]);

  const inequalities = (run) => summariseRun(run).warnings;
  expect(inequalities(await run({ sides: [sides[0], "run:2"], seconds: undefined }))).toEqual([]);
  expect(inequalities(await run({ sides: [sides[0], "run:2"], seconds: 9 }))).toEqual([
    "The budgets differ: 9 s on 1 thread against 30 s on 1 thread.",
  ]);
  await expect(run({ sides: ["sample", "run:2"], games: "standard" })).rejects.toThrow(
    'run 2 has not played the game "inner-1"',
  );
});

test("a side names a planner, its settings and its own budget", async () => {
  const parse = (text) => parseLiveSide(text, { seconds: 1, threads: 1 });
  const side = await parse("beam:width=8,seconds=2");
  expect([side.planner, formatSide(side)]).toEqual(["beam:width=8", "beam:seconds=2,threads=1,width=8"]);
  await expect(parse("beam:greed=1")).rejects.toThrow('no setting "greed"');
  await expect(parse("beam:width=0")).rejects.toThrow("from 1 to 2048");
});

/** A program that notes the seed of each game that it plays. */
function makeNotingProgram(rest = "") {
  const journal = saved("");
  const script = saved(`echo $SLALOM_SEED >> ${journal}; ${rest} ${STRAIGHT}\n`);
  return { script, side: `cmd:sh ${script}`, countCalls: () => readFileSync(journal, "utf8").split("\n").length - 1 };
}

test("more games go on from the stored results, but a repeated command, --fresh and a changed program play anew", async () => {
  const { script, side, countCalls } = makeNotingProgram();
  const { lines, run } = openExperiments();
  const play = async (games, flags) => {
    const before = countCalls();
    const { games: stored } = await run({ sides: [side, "cmd:true"], games }, flags);
    expect(stored.filter(({ trials }) => trials.every(Boolean))).toHaveLength(Number(games));
    return countCalls() - before;
  };
  expect([await play("2"), await play("3"), await play("3"), await play("4", { fresh: true })]).toEqual([2, 1, 3, 4]);
  expect(lines).toEqual([expect.stringMatching(/^Going on from 2 of 3 games stored in run 1/)]);
  appendFileSync(script, "true");
  expect(await play("5")).toBe(5);
});

test("a run is running for as long as its slow program is, and a note saved meanwhile outlives a warning", async () => {
  const gate = scratch("gate");
  const { script, side, countCalls } = makeNotingProgram(`while [ ! -e ${gate} ]; do sleep 0.05; done;`);
  const { db, run } = openExperiments();
  const running = run({ sides: [side], games: "1", seconds: 0.1, startUp: 300 });
  await expect.poll(countCalls).toBe(1);
  // The program has now been silent for a minute.
  await db.run.updateMany({ data: { updatedAt: Date.now() - 60_000, aliveAt: Date.now() - 60_000 } });
  await expect.poll(() => listRuns(db)).toMatchObject([{ state: "running" }]);
  await saveRunNote(db, 1, "mine");
  appendFileSync(script, "true");
  writeFileSync(gate, "");
  expect(await running).toMatchObject({
    state: "finished",
    note: "mine",
    warning: `During this run, A's file ${script} has changed.`,
  });

  // A killed command leaves its last report behind.
  await db.run.updateMany({ data: { isFinished: false, aliveAt: Date.now() - 60_000 } });
  expect((await getRun(db, 1)).state).toBe("interrupted");
});

test("a bench computes an estimate only on request, and only once", async () => {
  const { db, run } = openExperiments();
  const bench = async (estimate) =>
    (await run({ kind: "bench", sides: ["sample"], games: "1", estimate })).games[0].trials[0].measurement.reference;
  expect(await bench(undefined)).toBeNull();
  expect(await bench(true)).toBeGreaterThan(80);
  await db.$executeRaw`UPDATE Trial SET measurement = json_set(measurement, '$.reference', 7.5) WHERE runId = 2`;
  expect(await bench(true)).toBe(7.5);
});

test("--family chooses generated games, and a file's game keeps its seed unless --seed is given", async () => {
  const listFamilies = async (family) => (await loadGames({ games: "3", family })).map((game) => game.family);
  expect([await listFamilies(["ring", "few"]), await listFamilies(["crowded"])]).toEqual([
    ["ring", "few", "ring"],
    ["row", "ring", "blob"],
  ]);
  await expect(listFamilies(["constructor"])).rejects.toThrow('there is no family "constructor"');
  await expect(loadGames({ games: "hard", family: ["ring"] })).rejects.toThrow("give --games a number");

  const [{ targets, seed }] = await loadGames({ games: "1" });
  const games = saved(JSON.stringify({ ...targets, seed: 77 }));
  expect([await loadGames({ games }), await loadGames({ games, seed: 1 })]).toMatchObject([[{ seed: 77 }], [{ seed }]]);
});
