// The time and peak memory of `slalom import`, start-up included, for the real contest and for ten times its rows.
// Each size is imported as text, and then as the JSON and the workbook that `slalom export` makes of it.
import { writeFileSync } from "node:fs";
import { output, Program, SLALOM } from "@slalom/testing/processes";
import { benchmark, realContest, round, timed } from "./harness";

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit", () => console.log("peak", process.resourceUsage().maxRSS))';

await benchmark(async (inFolder) => {
  const rows: object[] = [];
  for (const times of [1, 10]) {
    writeFileSync(inFolder(`${times}.tsv`), realContest(times));
    for (const format of ["tsv", "json", "xlsx"]) {
      const file = inFolder(`${times}.${format}`);
      if (format !== "tsv") await output(["export", "--out", file, "--db", inFolder(`${times}.tsv.db`)]);
      const command = [SLALOM, "import", file, "--db", `${file}.db`];
      const run = new Program(process.execPath, ["--import", REPORT_MEMORY, ...command]);
      const seconds = (await timed(() => run.ended)) / 1000;
      const [, results, peakKiB] = await run.says(/(\d+) results\npeak (\d+)/);
      rows.push({ rows: Number(results), format, seconds: round(seconds, 1), peakMiB: round(Number(peakKiB) / 1024) });
    }
  }
  console.table(rows);
});
