import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { getRun } from "@slalom/db";
import { STRAIGHT } from "@slalom/testing/experiments";
import { isAlive, launch, slalom, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { saved } from "@slalom/testing/saved-file";
import { scratch } from "@slalom/testing/scratch";
import { makeTunableProgram } from "@slalom/testing/tunable-program";
import { afterEach, expect, test } from "vitest";
import * as inProcess from "./support/in-process";

afterEach(stopAll);

/** The planners here stop by themselves, so a long budget costs nothing, and a busy machine cannot make them fail. */
const UNHURRIED = ["--seconds", 60, "--threads", 1, "--jobs", 1];

/** A shell condition. It goes by the seed, since a game is played again whenever a busy machine has stalled the runner. */
function inFirstGame() {
  const seeds = scratch("seeds");
  return `{ echo $SLALOM_SEED >> ${seeds}; [ $(head -n 1 ${seeds}) = $SLALOM_SEED ]; }`;
}

test("bench shows each game against par and the records, and its run can be a side of compare", async () => {
  const db = ["--db", scratch("slalom.db")];
  const table = await inProcess.output(["bench", "--planner", "stop-and-go", "--games", "hard", ...UNHURRIED, ...db]);
  expect(table).toMatch(/^unit-circle +\d\d +150 +\d\d\.\d% +\d{3}$/m);
  expect(table).toMatch(/^all +7 [\s\S]*First plan: median[\s\S]*Peak memory: \d+ MiB/m);
  expect(table).toMatch(/^through the last 30 points +0\/7 +0\.0%/m);
  expect(await inProcess.json(["compare", "stop-and-go", "run:1", "--json", ...db])).toMatchObject({
    games: 7,
    difference: 0,
    ties: 7,
    faults: [],
  });
});

test("records play keeps its plans in the records file", async () => {
  const file = scratch("records.json");
  writeFileSync(file, "[]");
  const args = ["records", "play", "stop-and-go", "--games", "hard", "--threads", 1, "--file", file];
  expect(await inProcess.output(args)).toMatch(
    /^unit-circle: \d\d, up from no record, by stop-and-go[\s\S]*Records improved: 7/m,
  );
  expect(JSON.parse(readFileSync(file, "utf8"))).toHaveLength(7);
});

test("records says when a planner failed, and when its file is not there", async () => {
  const file = scratch("records.json");
  const played = await inProcess.slalom(["records", "play", "cmd:exit 1", "--games", "hard", "--file", file]);
  expect(played.stderr).toMatch(/cmd:exit 1 failed in 7 of 7 games of run 1\n.*records.json was not created/);
  expect((await inProcess.slalom(["records", "--file", file])).stderr).toContain(`there is no file ${file}`);
});

test("compare finds a better planner, and the sequential test stops early", async () => {
  const flags = ["--games", 200, "--sequential", "--by", "wins", ...UNHURRIED, "--json", "--db", scratch("slalom.db")];
  const result = await inProcess.json(["compare", "stop-and-go", "sample", ...flags]);
  expect(result).toMatchObject({ sequential: { verdict: "a", hasStoppedEarly: true }, losses: 0, winRate: 1 });
  expect(result.verdict[0]).toBe("Sequential test: stop-and-go wins more games than sample.");
  expect(result.games).toBeLessThan(100);
  expect(result.interval[0]).toBeGreaterThan(20);
  expect(result.difference).toBeCloseTo(result.results.reduce((sum, { a, b }) => sum + a - b, 0) / result.games, 9);
  expect(Object.keys(result.families)).toHaveLength(6);
  expect((await inProcess.slalom(["compare", "beam", "sample", "--margin", 1])).stderr).toContain(
    "go with --sequential",
  );
});

test("Ctrl-C keeps a run, and the same command resumes it. A program does not get the token", async () => {
  const gate = scratch("gate");
  // A run is not resumed once a file that its command names has changed, so only the script names the others.
  const hangOnce = `[ -e ${gate} ] || { touch ${gate}; exec sleep 999; }`;
  const command = `cmd:sh ${saved(`[ -z "$TOKEN" ] || exit 1; ${inFirstGame()} || ${hangOnce}; ${STRAIGHT}`)}`;
  const flags = ["--games", 3, ...UNHURRIED, "--json", "--db", scratch("slalom.db")];
  const args = ["compare", command, "sample", ...flags];
  const options = { env: { TOKEN: "hush" } };
  const first = launch(args, options);
  await expect.poll(() => existsSync(gate)).toBe(true);
  expect(await first.stop("SIGINT")).toMatchObject({ code: 130, stdout: "" });

  const { stdout, stderr } = await slalom(args, options);
  expect(stderr).toContain("Resuming run 1 after 1 of 3 games");
  expect(JSON.parse(stdout)).toMatchObject({ run: 1, games: 3, faults: [] });
});

test("a game in which the runner was stopped is played again, and a program ends with a killed runner", async () => {
  const log = saved("");
  const records = openRecords();
  // The program hangs in its first call, and in the second game.
  const command = `cmd:${inFirstGame()} && [ -s ${log} ] || { echo $$ >> ${log}; exec sleep 999; }; ${STRAIGHT}`;
  const pids = () => readFileSync(log, "utf8").match(/\d+/g)?.map(Number) ?? [];
  const runner = launch(["bench", "--planner", command, "--games", 2, "--seconds", 60, "--db", records.file]);
  await expect.poll(pids).toHaveLength(1);
  runner.child.kill("SIGSTOP");
  process.kill(pids()[0], "SIGKILL");
  runner.child.kill("SIGCONT");
  await expect.poll(pids).toHaveLength(2);
  await expect.poll(async () => (await getRun(records.db, 1)).games[0].trials).toMatchObject([{ fault: null }]);
  await runner.stop("SIGKILL");
  await expect.poll(() => isAlive(pids()[1])).toBe(false);
});

test("several sides are ranked by rank points, and a run can be exported, noted and deleted", async () => {
  const db = ["--db", scratch("slalom.db")];
  const sides = ["sample", "stop-and-go", "cmd:exit 1"];
  const { ranking, faults } = await inProcess.json(["compare", ...sides, "--games", 3, ...UNHURRIED, "--json", ...db]);
  expect(ranking).toMatchObject([
    { side: "B", rankPoints: 3 * 4 ** 15, wins: [3, 0, 3] },
    { side: "A", name: "sample", share: 0.75, shareInterval: [expect.any(Number), expect.any(Number)] },
    { side: "C", meanScore: 0 },
  ]);
  expect(ranking[1].againstFirst).toMatchObject({ winRate: 0, losses: 3 });
  expect(faults).toMatchObject(Array(3).fill({ side: "C", fault: "crash", detail: "it ended with code 1", score: 0 }));
  const csv = (await inProcess.output(["runs", "export", 1, ...db])).trim().split("\r\n");
  expect([csv.length, csv[3]]).toEqual([
    10,
    expect.stringMatching(/^1,inner-1-1,inner,\d+,,C,cmd:exit 1,60,1,0,,3,crash,/),
  ]);
  await inProcess.output(["runs", "note", 1, "three of them", ...db]);
  expect(await inProcess.output(["runs", ...db])).toMatch(
    /3\/3 +3 +by rank points: stop-and-go 100%, sample 75%, cmd:exit 1 56% +three of them/,
  );
  await inProcess.output(["runs", "delete", 1, ...db], { input: "y\n" });
  expect((await inProcess.slalom(["runs", 1, ...db])).stderr).toContain("there is no run 1");
  await inProcess.output(["restore", "--merge", "--yes", ...db]);
  expect(await inProcess.output(["runs", ...db])).toContain("three of them");
});

test("tune gives the best values as JSON, and its report ends with the command that plays them", async () => {
  const { planner, games } = makeTunableProgram(6);
  const db = ["--db", scratch("slalom.db")];
  const space = ["--param", "depth=5..6:int", "--param", "mode=b,crash", "--start", "depth=5", "--start", "mode=b"];
  const result = await inProcess.json(["tune", planner, ...space, "--games", games, "--seconds", 60, "--json", ...db]);
  expect(result).toMatchObject({
    best: { depth: 6, mode: "b" },
    start: { depth: 5, mode: "b" },
    gain: { games: 2, wins: 2 },
  });
  const report = await inProcess.output(["runs", 1, ...db]);
  expect(report).toMatch(/adjusted score[\s\S]*Failures: 6[\s\S]*no such mode[\s\S]*none of 2 games/);
  expect(report.trimEnd().split("\n").at(-1).trim()).toBe(result.command);
  expect(result.command).toMatch(/^slalom use 'cmd:sh \S+ 6 b'$/);
});

test("no secret that a program prints is shown or stored, and a bench in which every game crashed fails", async () => {
  const cwd = scratch();
  const secrets = ["3f2b8c1e-9d4a-4e7b-a6c5-1b2d3e4f5a6b", "correct-horse-battery"];
  writeFileSync(
    join(cwd, ".env"),
    `GAME_SERVER=http://127.0.0.1:9\nTOKEN=${secrets[0]}\nSLALOM_PASSWORD=${secrets[1]}\n`,
  );
  const leak = "cmd:cut -d= -f2 .env >&2; cut -d= -f2 .env | tail -2; exit 1";
  const endings = [
    await slalom(["bench", "--planner", leak, "--games", 2, "--db", "s.db"], { cwd }),
    await slalom(["simulate", "--planner", leak, "--rival", `x=${leak}`, "--rivals", 0, "--games", 1, "--db", "s.db"], {
      cwd,
    }),
  ];
  expect(endings).toMatchObject([
    {
      code: 1,
      stdout: expect.stringContaining("SLALOM_PASSWORD"),
      stderr: expect.stringContaining("every game failed"),
    },
    { code: 0, stderr: expect.stringContaining("TOKEN") },
  ]);
  const stored = readdirSync(cwd).flatMap((name) =>
    name.startsWith("s.db") ? readFileSync(join(cwd, name), "latin1") : [],
  );
  const everything = [...stored, ...endings.flatMap(({ stdout, stderr }) => [stdout, stderr])].join();
  for (const secret of secrets) expect(everything).not.toContain(secret.slice(0, 12));
});

test("a game that a report names can be written to a file, and plays again with the seed that it had", async () => {
  const cwd = scratch();
  const run = (...args) => inProcess.slalom([...args, "--db", "s.db"], { cwd });
  const program = "cmd:echo seed $SLALOM_SEED >&2; exit 1";
  const { stdout } = await run("compare", "sample", program, "--games", 2, "--seed", 9, ...UNHURRIED);
  const [, name, seed] = /^(\S+), .*: crash: .*seed (\d+)$/m.exec(stdout);
  const [, command] = /seed to a file: slalom (.*)/.exec(stdout);
  await inProcess.output(command.split(" "), { cwd });
  const again = await run("bench", `games/${name}.json`, "--planner", program);
  expect(again.stdout).toMatch(new RegExp(`^${name}, .*seed ${seed}$`, "m"));
});

test("--time-limit reports the games so far, and the same command resumes the run", async () => {
  const args = [
    "compare",
    "cmd:exec sleep 999",
    "sample",
    ...UNHURRIED,
    "--time-limit",
    "0.5s",
    "--db",
    scratch("slalom.db"),
  ];
  expect(await inProcess.slalom(args)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("So far, 0 of 60 games."),
    stderr: expect.stringContaining("Stopped for the time limit. Run 1 is kept"),
  });
  expect((await inProcess.slalom(args)).stderr).toContain("Resuming run 1");
  expect((await inProcess.slalom([...args, "--time-limit", "soon"])).code).toBe(2);
});
