// How long a developer waits, in a fresh clone of each commit in turn: from `npm start` to the first game and to the
// dashboard, for `reload` after an edit to a planner's TypeScript while the bot plays, and for `npm test` once built.
//
//   npm run benchmark -- turnaround [COMMIT...] [--no-tests] [--empty-cache]
//
// The commits default to version 0.2.0 and HEAD. `--empty-cache` gives each clone an empty npm cache.
import { execFileSync } from "node:child_process";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Program, stopAll } from "@slalom/testing/processes";
import { benchmark, quantile, round, timed } from "./harness";

const PATIENCE_MS = 900_000;
const RELOADS = 5;
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { "no-tests": { type: "boolean" }, "empty-cache": { type: "boolean" } },
});
const toSeconds = (milliseconds: number): number => round(milliseconds / 1000, 1);

async function measure(folder: string): Promise<object> {
  const env = flags["empty-cache"] ? { npm_config_cache: `${folder}-cache` } : {};
  const startNpm = (...args: string[]): Program => new Program("npm", args, { cwd: folder, env });
  const runNpm = async (...args: string[]): Promise<void> => {
    const { code, stdout, stderr } = await startNpm(...args).ended;
    if (code !== 0) throw new Error(`npm ${args.join(" ")} failed:\n${(stdout + stderr).slice(-5000)}`);
  };

  const start = startNpm("start", "--", "--port", "0");
  const [firstGame, dashboard] = await Promise.all([
    timed(() => start.says(/joined at game/, PATIENCE_MS)),
    timed(async () => {
      const [, address = ""] = await start.says(/Dashboard: (\S+)/, PATIENCE_MS);
      if (!(await fetch(address)).ok) throw new Error("the dashboard does not answer");
    }),
  ]);
  console.error(start.stderr.match(/^.*: done in .*$/gm)?.join("\n"));

  const reloads: number[] = [];
  for (let edit = 0; edit < RELOADS; edit++) {
    appendFileSync(
      join(folder, "packages/solver/src/planners/stop-and-go.ts"),
      `Object.assign(globalThis, { edit: ${edit} });\n`,
    );
    reloads.push(await timed(() => runNpm("run", "-s", "slalom", "--", "reload")));
  }
  await stopAll();
  const row = {
    "first game": toSeconds(firstGame),
    dashboard: toSeconds(dashboard),
    "median reload": toSeconds(quantile(reloads, 0.5)),
    "slowest reload": toSeconds(quantile(reloads, 1)),
  };
  if (flags["no-tests"]) return row;

  execFileSync("git", ["checkout", "--quiet", "."], { cwd: folder });
  await runNpm("test", "--", "sim/src/generate");
  const tests = await timed(() => runNpm("test")).then(toSeconds, (error: Error) => {
    console.error(error.message);
    return "failed";
  });
  return { ...row, "npm test": tests };
}

await benchmark(async (inFolder) => {
  const rows: Record<string, object> = {};
  for (const ref of positionals.length > 0 ? positionals : ["8d5d856", "HEAD"]) {
    const commit = execFileSync("git", ["rev-parse", "--short", ref], { encoding: "utf8" }).trim();
    const folder = inFolder(commit);
    execFileSync("git", ["clone", "--quiet", "--no-checkout", ".", folder]);
    execFileSync("git", ["checkout", "--quiet", commit], { cwd: folder });
    rows[commit] = await measure(folder);
  }
  console.log("Seconds:");
  console.table(rows);
});
