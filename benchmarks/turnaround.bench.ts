// What a team waits for, and the memory that it needs, in a fresh clone of each commit in turn.
//
//   npm run benchmark -- turnaround [COMMIT...] [--only start|memory|tests]...
//
// The commits default to version 0.3.0 and HEAD. Memory is the peak of the resident sizes of all processes together.
// That of `start` is taken over three practice games with the default flags, while a browser shows the Live page.
import { execFile, execFileSync } from "node:child_process";
import { parseArgs, promisify } from "node:util";
import { chromium as executablePath } from "@slalom/testing/optional-parts";
import { Program, stopAll } from "@slalom/testing/processes";
import { chromium } from "playwright-core";
import { benchmark, round, timed } from "./harness";

const PATIENCE_MS = 900_000;
const options = { only: { type: "string", multiple: true } } as const;
const { values, positionals } = parseArgs({ allowPositionals: true, options });
const { only = ["start", "memory", "tests"] } = values;
const countSeconds = async (work: Promise<unknown>): Promise<number> => round((await timed(() => work)) / 1000, 1);

/** In MiB, of all that npm has started, until `work` settles. */
async function findPeakMemory({ child }: Program, work: Promise<unknown>): Promise<number> {
  let peak = 0;
  const timer = setInterval(async () => {
    const { stdout } = await promisify(execFile)("ps", ["-A", "-o", "pid=,ppid=,rss="]);
    const rows = stdout.split("\n").map((line) => line.trim().split(/ +/).map(Number));
    const sum = (parent = 0): number =>
      rows.reduce((total, [pid, ppid, rss = 0]) => (ppid === parent ? total + rss + sum(pid) : total), 0);
    peak = Math.max(peak, sum(child.pid) / 1024);
  }, 500);
  await work.finally(() => clearInterval(timer));
  return round(peak);
}

async function measure(cwd: string): Promise<Record<string, number>> {
  const figures: Record<string, number> = {};
  const fresh = new Program("npm", ["start", "--", "--port", 0], { cwd });
  const times = Promise.all([/joined at/, /Dashboard: /].map((line) => countSeconds(fresh.says(line, PATIENCE_MS))));
  figures["Memory of a first start, with its builds (MiB)"] = await findPeakMemory(fresh, times);
  [figures["Fresh clone to a first game (s)"] = 0, figures["Fresh clone to the dashboard (s)"] = 0] = await times;
  await stopAll();

  if (only.includes("memory")) {
    const start = new Program("npm", ["start", "--", "--port", 0, "--seed", 1], { cwd });
    const browser = await chromium.launch({ executablePath });
    const watched = start.says(/Dashboard: (\S+)/).then(async ([, url = ""]) => (await browser.newPage()).goto(url));
    const played = Promise.all([watched, start.says(/game 3: /, PATIENCE_MS)]).finally(() => browser.close());
    figures["Memory of start (MiB)"] = await findPeakMemory(start, played);
    await stopAll();
  }
  for (const filter of only.includes("tests") ? [["sim/src/generate"], []] : []) {
    // The first run only builds what the tests need.
    const tests = new Program("npm", ["test", "--", ...filter], { cwd });
    figures["npm test, once built (s)"] = await countSeconds(tests.ended);
    if (tests.child.exitCode !== 0) console.error(`npm test failed:\n${(tests.stdout + tests.stderr).slice(-5000)}`);
  }
  return figures;
}

await benchmark(async (inFolder) => {
  const rows: Record<string, Record<string, number>> = {};
  for (const ref of positionals.length > 0 ? positionals : ["119c732", "HEAD"]) {
    const commit = execFileSync("git", ["rev-parse", "--short", ref], { encoding: "utf8" }).trim();
    execFileSync("git", ["clone", "--quiet", "--no-checkout", ".", inFolder(commit)]);
    execFileSync("git", ["checkout", "--quiet", commit], { cwd: inFolder(commit) });
    for (const [name, value] of Object.entries(await measure(inFolder(commit)))) {
      const [first = value] = Object.values(rows[name] ?? {});
      rows[name] = { ...rows[name], [ref]: value, "last / first": round(value / first, 2) };
    }
  }
  console.table(rows);
});
