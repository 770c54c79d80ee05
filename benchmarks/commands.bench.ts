// The time and memory of the commands that do not wait for a planner, at ten times the real contest's size.
// The path of another checkout, as an argument, adds a column for it. The benchmark needs the `sqlite3` program.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Program } from "@slalom/testing/processes";
import { benchmark, quantile, realContest, round, timed } from "./harness";
import { measureSlowestPage } from "./pages";

const TAKES = 3;
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit", () => console.log("peak", process.resourceUsage().maxRSS))';

type Cost = { ms: number; miB: number };
const describeCost = ({ ms, miB }: Cost): string => `${round(ms / 1000, 2)} s, ${round(miB)} MiB`;

/** The median of a few takes, with the start-up. A `#` in an argument becomes the take's number, to name its own files by. */
async function measure(file: string, args: unknown[]): Promise<Cost> {
  const [times, peaks]: [number[], number[]] = [[], []];
  for (let take = 0; take < TAKES; take++) {
    const named = args.map((arg) => `${arg}`.replace("#", `${take}`));
    const run = new Program(file, named);
    times.push(await timed(() => run.ended));
    if ((await run.ended).code !== 0) throw new Error(`${run.child.spawnargs.join(" ")} failed: ${run.stderr}`);
    peaks.push(Number(/peak (\d+)/.exec(run.stdout)?.[1]) / 1024);
  }
  return { ms: quantile(times, 0.5), miB: quantile(peaks, 0.5) };
}

async function measureCheckout(root: string, table: string, inFolder: (name: string) => string): Promise<object> {
  const launcher = join(root, "scripts", "slalom.js");
  // This builds the checkout, if it has changed.
  execFileSync(process.execPath, [launcher, "--help"], { stdio: ["ignore", "ignore", "inherit"] });
  const slalom = (...args: unknown[]): Promise<Cost> =>
    measure(process.execPath, ["--import", REPORT_MEMORY, join(root, "apps/cli/dist/slalom.js"), ...args]);
  /** The difference between a short run and a long one leaves the start-up out. */
  const timeGame = async (args: string[], few: number, many: number): Promise<number> => {
    const [short, long] = [await slalom(...args, "--games", few), await slalom(...args, "--games", many)];
    return (long.ms - short.ms) / (many - few);
  };

  const db = ["--db", inFolder("0.db")];
  const imported = await slalom("import", table, "--player", "gobi", "--db", inFolder("#.db"));
  const exported = await slalom("export", "--out", inFolder("#.xlsx"), ...db);
  const web = new Program(process.execPath, [launcher, "web", "--port", 0, ...db]);
  const [, url = ""] = await web.says(/Dashboard: (http\S+?)\/?\s/, 900_000);
  const { page, ms } = await measureSlowestPage(url);
  await web.stop();
  return {
    "bench --planner stop-and-go, ms a game": round(await timeGame(["bench", "--planner", "stop-and-go"], 60, 360), 1),
    import: describeCost(imported),
    "export as a workbook": describeCost(exported),
    "the slowest page": `${page}, ${round(ms)} ms`,
    "simulate --seconds 0.3, ms a game": round(await timeGame(["simulate", "--seconds", "0.3", "--seed", "1"], 2, 12)),
  };
}

await benchmark(async (inFolder) => {
  const table = inFolder("results.tsv");
  writeFileSync(table, realContest(10));
  const plain = await measure("sqlite3", [inFolder("#.db"), ".mode tabs", `.import "${table}" results`]);
  const rows: Record<string, object> = {};
  const roots = [process.cwd(), ...process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? "", path))];
  for (const [i, root] of roots.entries()) {
    const figures = await measureCheckout(root, table, (name) => inFolder(`checkout-${i}-${name}`));
    for (const [work, figure] of Object.entries(figures)) rows[work] = { ...rows[work], [i ? root : "here"]: figure };
  }
  console.table(rows);
  console.log(`The sqlite3 program imports the same table in ${round(plain.ms / 1000, 2)} s.`);
});
