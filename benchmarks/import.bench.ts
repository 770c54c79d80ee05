// The time and memory of `slalom import`, start-up included, for the real contest and for ten times its rows.
import { writeFileSync } from "node:fs";
import { Program, SLALOM } from "@slalom/testing/processes";
import { benchmark, realContest, round, timed } from "./harness";

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit", () => console.log("peak", process.resourceUsage().maxRSS))';

await benchmark(async (inFolder) => {
  const rows: object[] = [];
  for (const times of [1, 10]) {
    writeFileSync(inFolder("table.tsv"), realContest(times));
    const run = new Program(process.execPath, [
      "--import",
      REPORT_MEMORY,
      SLALOM,
      "import",
      inFolder("table.tsv"),
      "--db",
      inFolder(`${times}.db`),
    ]);
    const milliseconds = await timed(() => run.ended);
    const [, results, peak] = await run.says(/(\d+) results\npeak (\d+)/);
    rows.push({ rows: Number(results), seconds: round(milliseconds / 1000, 1), peakMiB: round(Number(peak) / 1024) });
  }
  console.table(rows);
});
