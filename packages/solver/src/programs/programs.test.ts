import { readFileSync, writeFileSync } from "node:fs";
import { plansFor } from "@slalom/testing/counting-solver";
import { SUITES } from "@slalom/testing/games";
import { compiler, python } from "@slalom/testing/optional-parts";
import { isAlive, Program } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { expect, onTestFinished, test, vi } from "vitest";
import { hashNamedFiles, makeProgramRunner, Portfolio, parseProgram, runTogether } from "..";
import { describeTrouble } from "../trouble";

const { game } = SUITES.standard[0];
const [[poor], [good]] = [plansFor(game, "sample"), plansFor(game, "stop-and-go")];
const saved = (text, name = "file") => {
  const file = scratch(name);
  writeFileSync(file, text);
  return file;
};
const [POOR, GOOD] = [poor, good].map(({ plan }) => `cat ${saved(`${JSON.stringify(plan)}\n`)}`);

function run(text, task = {}, startUp = "extra", startUpMs = undefined) {
  return makeProgramRunner(parseProgram(text), { threads: 3, startUp, startUpMs })({
    game,
    seed: 7,
    milliseconds: 60_000,
    ...task,
  });
}

test.each([
  ["a plan a line, among other lines", `echo hello; ${POOR}; ${GOOD}; echo '[1]'; ${POOR}`],
  ["one angle a line", `cat ${saved(good.plan.join("\n"))}`],
  ["JSON over many lines", `cat ${saved(JSON.stringify({ plan: good.plan }, null, 2))}`],
  ["a plan, with a child left in the background", `sleep 99 & ${GOOD}`],
])("a program may print %s", async (_, command) => {
  const result = await run(`cmd:${command}`);
  expect(result).toMatchObject({ best: { score: good.score }, failure: null });
  expect(describeTrouble(result)).toBeUndefined();
});

test("a program can open its standard streams by name, even after its input has ended", async () => {
  const command = `sleep 0.1; wc -l < /dev/stdin > /dev/stderr; ${GOOD} > /dev/stdout; echo done > /dev/stderr`;
  expect(await run(`cmd:${command}`)).toMatchObject({
    best: { score: good.score },
    failure: null,
    stderr: expect.stringMatching(/^ *1\ndone$/),
  });
});

test.skipIf(!python)("a program that waits for all its children has none of ours", async () => {
  const { stderr } = await run("cmd:exec python3 -c 'import os; os.wait()'");
  expect(stderr).toContain("ChildProcessError");
});

test.each([
  ["true", "it printed nothing"],
  ["yes 0 | head -300", "its best plan scored 0"],
  ["no-such-program", expect.stringMatching(/code 127, so the command was probably not found.*no-such-program/)],
  ["/dev/null", expect.stringContaining("code 126, so the file is probably not executable")],
  ["kill -SEGV $$", expect.stringContaining("it ended with code 139 (SIGSEGV)")],
  ["kill -KILL 0", "it ended with SIGKILL"],
  ["printf '1\\n2\\n\\n3\\n4' >&2; exit 1", "it ended with code 1. Its standard error ends: 2 | 3 | 4"],
  ["echo \0", expect.stringContaining("it could not start")],
])("the trouble with %j is described", async (command, trouble) => {
  expect(describeTrouble(await run(`cmd:${command}`))).toEqual(trouble);
});

test("the start-up allowance comes on top of the budget, or out of the time before a deadline", async () => {
  const late = await run(`cmd:sleep 1.2; ${GOOD}`, { milliseconds: 1 }, "extra", 60_000);
  expect(late).toMatchObject({ best: { score: good.score }, failure: null });
  const { stderr } = await run("cmd:echo $SLALOM_SECONDS >&2", {}, "included", 30_000);
  expect(Number(stderr)).toBeLessThanOrEqual(30);
  expect(Number(stderr)).toBeGreaterThan(10);
});

test("a program that ignores SIGTERM is killed", async () => {
  const stop = new AbortController();
  const pidFile = scratch("pid");
  await run(`cmd:trap '' TERM; echo $$ > ${pidFile}; ${GOOD}; exec sleep 999`, {
    signal: stop.signal,
    onPlan: () => stop.abort(),
  });
  await expect.poll(() => isAlive(Number(readFileSync(pidFile, "utf8")))).toBe(false);
});

test("each better plan is passed on while the program still runs", async () => {
  const [stop, scores] = [new AbortController(), []];
  const onPlan = ({ score }) => scores.push(score) === 2 && stop.abort();
  await run(`cmd:${POOR}; ${POOR}; ${GOOD}; sleep 99`, { onPlan, signal: stop.signal });
  expect(scores).toEqual([poor.score, good.score]);
});

test.each([
  ["crash", "echo one >&2; echo two >&2; exit 3", "one\ntwo"],
  ["illegal", "yes", ""],
  ["illegal", "cat /dev/zero", ""],
])("a plan counts though the program then fails with the kind %s: %s", async (kind, command, stderr) => {
  const result = await run(`cmd:${GOOD}; ${command}`);
  expect(result).toMatchObject({ best: { score: good.score }, failure: { kind }, stderr });
});

test.each([
  ["sleeps", "printf unfinished >&2", "sleep 99", "unfinished"],
  ["floods its standard error", "yes | head -n 9999 >&2", "yes >&2", Array(20).fill("y").join("\n")],
])("a plan counts though the program then %s until its time is up", async (_, before, after, stderr) => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  const onPlan = () => vi.advanceTimersByTime(61_000);
  const result = await run(`cmd:${before}; sh -c '${GOOD}; exec ${after}'`, { onPlan });
  expect(result).toMatchObject({ best: { score: good.score }, failure: { kind: "overrun" }, stderr });
});

test("it is told its budget, less its start before a real deadline, and gets no secret", async () => {
  for (const name of ["TOKEN", "SLALOM_PASSWORD", "SLALOM_VIEW_PASSWORD", "SLALOM_WEBHOOK", "REDIS_URL"])
    vi.stubEnv(name, "hush");
  vi.stubEnv("https_proxy", "http://us:hush@proxy.example");
  onTestFinished(() => vi.unstubAllEnvs());
  const command = "cmd:{ env | grep hush; echo $SLALOM_SECONDS $SLALOM_SEED $SLALOM_THREADS; } >&2";
  expect((await run(command)).stderr).toBe("60 7 3");
  expect(Number.parseFloat((await run(command, {}, "included")).stderr)).toBeLessThanOrEqual(59);
});

test("nothing that it started is left when it has been judged", async () => {
  const { stderr } = await run("cmd:sleep 99 & echo $! >&2");
  await expect.poll(() => isAlive(Number(stderr))).toBe(false);
});

test("a command's files are hashed, but not those that it writes its output to", async () => {
  const [script, log] = [saved("a", "my bot.py"), saved("")];
  const command = `cd ${script.replace("my bot.py", "")} && no-such-python 'my bot.py' 2>> ${log}`;
  const before = await hashNamedFiles(command);
  expect(Object.keys(before)).toEqual(["my bot.py"]);
  writeFileSync(script, "bb");
  expect(await hashNamedFiles(command)).not.toEqual(before);
});

test("planners share the threads, and each plan is credited to the one that found it", async () => {
  const shares = [];
  const openPool = (threads) => {
    shares.push(threads);
    return { close: async () => {}, solve: async ({ onPlan }) => onPlan(poor) ?? poor };
  };
  const portfolio = new Portfolio({ threads: 5, version: "v", startUp: "extra", openPool });
  const [program, found] = [`cmd:echo $SLALOM_THREADS >&2; ${GOOD}`, []];
  const onPlan = ({ planner, score }) => void found.push([planner, score]);
  const results = await runTogether(portfolio.runnersFor(["beam", program]), {
    game,
    seed: 1,
    milliseconds: 60_000,
    onPlan,
  });
  expect([shares, results[1].stderr]).toEqual([[3], "2"]);
  expect(found).toEqual([
    ["beam", poor.score],
    [program, good.score],
  ]);
});

async function expectThirtyOrMore(text, milliseconds) {
  for (const { game } of SUITES.standard.filter((_, i) => i % 12 === 0))
    expect((await run(text, { game, milliseconds })).best.score).toBeGreaterThanOrEqual(30);
}

test.skipIf(!python)("the starter in Python scores 30 or more", () =>
  expectThirtyOrMore("cmd:python3 examples/starter.py", 60_000),
);

test.skipIf(!compiler)("the starter in C++ builds as its header says, and scores 30 or more", async () => {
  const [, build] = /(g\+\+ .*) -o mine/.exec(readFileSync("examples/starter.cpp", "utf8"));
  const binary = scratch("mine");
  expect(await new Program("sh", ["-c", `${build} -o ${binary}`], { cwd: "." }).ended).toMatchObject({ code: 0 });
  await expectThirtyOrMore(`text:SLALOM_SECONDS=0.05 ${binary}`, 60_000);
});
