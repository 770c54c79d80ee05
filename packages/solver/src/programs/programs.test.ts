import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { REPLIES } from "@slalom/protocol";
import { formatGame } from "@slalom/sim";
import { plansFor } from "@slalom/testing/counting-solver";
import { SUITES } from "@slalom/testing/games";
import { compiler, python } from "@slalom/testing/optional-parts";
import { isAlive, Program } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { describeTrouble, hashNamedFiles, Runner, runPlanners, shareThreads } from "..";
import { summariseStderr } from "../trouble";
import { runProgram } from "./run-program";

const { game } = SUITES.standard[0];
const [[poor], [good]] = [plansFor(game, "sample"), plansFor(game, "stop-and-go")];
const saved = (text, name = "file") => {
  const file = scratch(name);
  writeFileSync(file, text);
  return file;
};
const [POOR, GOOD] = [poor, good].map(({ plan }) => `cat ${saved(`${JSON.stringify(plan)}\n`)}`);

const runner = new Runner();
afterAll(() => runner.close());
const TASK = { game, seed: 7, milliseconds: 60_000, threads: 3 };
const run = (text, task) => runner.run(text, { ...TASK, ...task });
/** On this thread, where a test can change the timers and the environment. */
const runHere = (text, task) => runProgram(text, { ...TASK, ...task });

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
  ["printf '1\\n2\\n\\n3\\n4' >&2; exit 1", "it ended with code 1. Its standard error says: 2 | 3 | 4"],
  ["echo \0", expect.stringContaining("it could not start")],
])("the trouble with %j is described", async (command, trouble) => {
  expect(describeTrouble(await run(`cmd:${command}`))).toEqual(trouble);
});

test("the start-up allowance comes on top of the budget, or out of the time before a deadline", async () => {
  const late = await run(`cmd:sleep 1.2; ${GOOD}`, { milliseconds: 1, startUpMs: 60_000 });
  expect(late).toMatchObject({ best: { score: good.score }, failure: null });
  const { stderr } = await run("cmd:echo $SLALOM_SECONDS >&2", { hasDeadline: true, startUpMs: 30_000 });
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
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  onTestFinished(() => vi.useRealTimers());
  const onPlan = () => {
    vi.advanceTimersByTime(61_000);
    vi.useRealTimers();
  };
  const result = await runHere(`cmd:${before}; sh -c '${GOOD}; exec ${after}'`, { onPlan });
  expect(result).toMatchObject({ best: { score: good.score }, failure: { kind: "overrun" }, stderr });
});

test("it is told its budget, less its start before a real deadline, and gets no secret", async () => {
  for (const name of ["TOKEN", "SLALOM_PASSWORD", "SLALOM_VIEW_PASSWORD", "SLALOM_WEBHOOK", "REDIS_URL"])
    vi.stubEnv(name, "hush");
  vi.stubEnv("https_proxy", "http://us:hush@proxy.example");
  onTestFinished(() => vi.unstubAllEnvs());
  const command = "cmd:{ env | grep hush; echo $SLALOM_SECONDS $SLALOM_SEED $SLALOM_THREADS; } >&2";
  expect((await runHere(command)).stderr).toBe("60 7 3");
  expect(Number.parseFloat((await runHere(command, { hasDeadline: true })).stderr)).toBeLessThanOrEqual(59);
});

const REPORT_AND_SLEEP = "sh -c 'echo $$ >&2; exec sleep 999'";
const ESCAPES = ["", "timeout 600", "setsid", "env -i timeout 600", "setsid env -i", "nohup setsid timeout 600"];
const readPids = (stderr) => stderr.match(/^\d+$/gm)?.map(Number) ?? [];

test.skipIf(process.platform !== "linux").each(["is stopped", "outlives its runner", "ends by itself"])(
  "nothing that a program started is left when it %s, though it left the group and the session",
  async (ending) => {
    const [own, stop, done] = [new Runner(), new AbortController(), scratch("done")];
    onTestFinished(() => own.close());
    // The last has lost its parent, and ignores SIGTERM.
    const orphan = `(trap '' TERM; setsid ${REPORT_AND_SLEEP} &);`;
    const starts = ESCAPES.map((way) => `${way} ${REPORT_AND_SLEEP} &`);
    // A process with no parent, no mark and a session of its own cannot be told from a stranger.
    const chosen = [...starts.filter((start) => ending !== "ends by itself" || !start.includes("setsid env")), orphan];
    const pids = [];
    const running = own.run(`cmd:${chosen.join(" ")} until [ -e ${done} ]; do sleep 0.05; done`, {
      ...TASK,
      signal: stop.signal,
      onStderr: (lines) => pids.push(...readPids(lines)),
    });
    await expect.poll(() => pids.length).toBe(chosen.length);
    if (ending === "is stopped") stop.abort();
    else if (ending === "ends by itself") writeFileSync(done, "");
    else await own.close();
    await running;
    await expect.poll(() => pids.filter(isAlive)).toEqual([]);
  },
);

test("a program under `timeout` gets SIGTERM first, and its neighbour is left alone", async () => {
  const [stop, mark] = [new AbortController(), scratch("stopped")];
  const neighbour = run(`cmd:until [ -e ${mark} ]; do sleep 0.05; done; sleep 0.2; ${GOOD}`);
  const command = `cmd:timeout 600 sh -c 'trap "echo > ${mark}; exit" TERM; ${GOOD}; sleep 999 & wait'`;
  await run(command, { signal: stop.signal, onPlan: () => stop.abort() });
  expect(await neighbour).toMatchObject({ best: { score: good.score }, failure: null });
});

test("a program reads the server's state as it is, or else a whole one for the reveal", async () => {
  const read = async (task) => JSON.parse((await run("cmd:cat >&2", task)).stderr);
  const made = await read();
  expect(REPLIES.state.parse(made)).toMatchObject({ ...formatGame(game), is_set_optional: true, plan_length: 300 });
  const state = {
    ...made,
    game_id: 42,
    optional_time: 7500,
    is_set_optional: false,
    can_submit_optional: true,
    optional: [],
  };
  expect(await read({ state })).toEqual(state);
});

test("a program runs in the task's folder, and its version is that of the files there", async () => {
  const [a, b] = await Promise.all(
    ["a", "b"].map((text) => run("cmd:cat notes >&2", { cwd: dirname(saved(text, "notes")) })),
  );
  expect([a.stderr, b.stderr]).toEqual(["a", "b"]);
  expect(a.version).not.toBe(b.version);
});

const [TOKEN, PASSWORD] = ["1f0e6c52-9a7b-4d38-b5c1-7e2d90a4f863", "correct horse"];
const ENV = saved(`TOKEN=${TOKEN}\nSLALOM_PASSWORD="${PASSWORD}"\nSLALOM_VIEW_PASSWORD=zq1\n`);
const BARE = saved(TOKEN);

test.each([
  ["its .env on standard output", `cat ${ENV}`],
  ["its .env on standard error", `cat ${ENV} >&2; exit 1`],
  ["the token alone", `cat ${BARE}`],
  ["the token as an angle", `printf '["%s"]' $(cat ${BARE})`],
  ["the token where the kept text starts", `{ cat ${BARE}; printf %1992s x; } >&2`],
  ["the token in many writes", `fold -w 5 ${BARE} | while read p || [ $p ]; do printf $p >&2; sleep 0.01; done`],
  [
    "the token where a long line is cut",
    `{ printf %65530s x; head -c 9 ${BARE}; sleep 0.1; tail -c +10 ${BARE}; } >&2`,
  ],
  ["the token's start, and no more", `head -c 9 ${BARE} >&2`],
  ["the token in colour", `grep --color=always [a-f] ${BARE} >&2`],
  ["its .env in UTF-16", `cat ${saved(Buffer.from(`\ufeffkey ${TOKEN}\n`, "utf16le"))} | tee /dev/stderr`],
])("no piece of a secret comes from a program that prints %s", async (_, command) => {
  vi.stubEnv("TOKEN", TOKEN).stubEnv("SLALOM_PASSWORD", PASSWORD);
  onTestFinished(() => vi.unstubAllEnvs());
  let passedOn = "";
  const { failure, stderr } = await runHere(`cmd:${command}`, { onStderr: (lines) => (passedOn += lines) });
  const said = [failure.detail, stderr, passedOn].join("\n");
  const pieces = [TOKEN, PASSWORD].flatMap((secret) => secret.match(/.{5}/g));
  expect([...pieces, "zq1"].filter((piece) => said.includes(piece))).toEqual([]);
  expect(said).toMatch(/TOKEN|…/);
});

test("a password of digits does not change a plan that happens to contain it", async () => {
  vi.stubEnv("SLALOM_PASSWORD", String(good.plan[0]).slice(3, 11));
  onTestFinished(() => vi.unstubAllEnvs());
  expect((await runHere(`cmd:${GOOD}`)).best.plan).toEqual(good.plan);
});

const node = (code) => `${process.execPath} ${saved(code, "mine.cjs")}`;
test.each([
  [node('console.error("starting"); JSON.parse("null").x'), "TypeError: Cannot read properties of null (reading 'x')"],
  [node('require("./gone")'), "Error: Cannot find module './gone'"],
  [node('throw "no luck"'), "no luck"],
  [node("Error.stackTraceLimit = 99; (function f(n) { n ? f(n - 1) : g(); })(90)"), "ReferenceError: g is not defined"],
  ...(python ? [[`python3 ${saved("class Stuck(Exception): pass\nraise Stuck('no way')")}`, "Stuck: no way"]] : []),
  ...(python ? [[`python3 ${saved("try: 1 / 0\nexcept: [][1]")}`, "IndexError: list index out of range"]] : []),
])("the summary of a failure is the error, and not its stack: %#", async (command, error) => {
  const [, summary] = describeTrouble(await run(`cmd:${command}`)).split("Its standard error says: ");
  expect(summary.split(" | ")[0]).toBe(error);
  expect(summary).not.toMatch(/Node\.js|\bat |File "/);
});

test.each([
  [
    "depth 3\nterminate called after throwing an instance of 'std::out_of_range'\n  what():  vector::at\nAborted (core dumped)",
    "terminate called after throwing an instance of 'std::out_of_range' | what():  vector::at",
  ],
  [
    "a\nb\nmine: mine.cpp:9: int main(): Assertion `n > 0' failed.\nAborted",
    "mine: mine.cpp:9: int main(): Assertion `n > 0' failed.",
  ],
  [`ValueError: ${"x".repeat(999)}`, `ValueError: ${"x".repeat(228)}…`],
  [`Error: long ago\n${"fine\n".repeat(9)}Segmentation fault`, "fine | fine | Segmentation fault"],
])("the standard error %# is summarised", (stderr, summary) => {
  expect(summariseStderr(stderr)).toBe(summary);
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
  const [program, found] = [`cmd:echo $SLALOM_THREADS >&2; ${GOOD}`, []];
  const onPlan = ({ planner, score }) => void found.push([planner, score]);
  const results = await runPlanners(runner.run, ["sample", `cmd:${POOR}`, program], { ...TASK, threads: 5, onPlan });
  expect(results.map(({ stderr }) => stderr)).toEqual(["", "", "1"]);
  expect(found.at(-1)).toEqual([program, good.score]);
  expect(found.filter(([planner]) => planner !== program).length).toBeLessThanOrEqual(1);
  expect(shareThreads(5, 3)).toEqual([2, 2, 1]);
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
