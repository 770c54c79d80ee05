// All four planners on the standard games, by time budget. Writes docs/score-by-budget.svg.
import { writeFileSync } from "node:fs";
import { json } from "@slalom/testing/processes";
import { benchmark, round } from "./harness";

/** The last two take a millisecond or two, whatever they are given. */
const BUDGETS = { raceline: [0.05, 0.1, 0.25, 0.5, 1, 2], beam: [0.05, 0.25, 1], "stop-and-go": [1], sample: [1] };
const COLOURS = ["#c2410c", "#0369a1", "#15803d", "#6b7280"];

interface Row {
  readonly planner: string;
  readonly seconds: number;
  readonly meanScore: number;
  readonly percentOfPar: number;
  readonly worstPercent: number;
}

function plot(rows: readonly Row[]): string {
  const x = (seconds: number): number => round(70 + (430 * Math.log(seconds / 0.05)) / Math.log(2 / 0.05), 1);
  const y = (percent: number): number => round(270 - 2.4 * percent, 1);
  const grid = [0, 25, 50, 75, 100].map(
    (at) => `<path d="M70 ${y(at)}H500" stroke="#ddd"/><text x="62" y="${y(at) + 4}" text-anchor="end">${at}%</text>`,
  );
  const ticks = BUDGETS.raceline.map(
    (seconds) => `<text x="${x(seconds)}" y="288" text-anchor="middle">${seconds}</text>`,
  );
  const lines = Object.keys(BUDGETS).map((planner, i) => {
    const points = rows
      .filter((row) => row.planner === planner)
      .map((row) => [x(row.seconds), y(row.percentOfPar)] as const);
    const [lastX = 0, lastY = 0] = points.at(-1) ?? [];
    const dots = points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3.5"/>`).join("");
    return `<g fill="${COLOURS[i]}"><polyline points="${points.join(" ")}" fill="none" stroke="${COLOURS[i]}" stroke-width="2"/>${dots}<text x="${lastX + 10}" y="${lastY + 4}">${planner}</text></g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 580 320" width="580" font-family="sans-serif" font-size="13" fill="#333">
<title>Score against time budget</title><rect width="580" height="320" fill="white"/>
${[...grid, ...ticks, ...lines].join("\n")}
<text x="285" y="310" text-anchor="middle">Seconds a game, on two threads</text>
<text transform="translate(16 150) rotate(-90)" text-anchor="middle">Score, as a share of par</text>
</svg>\n`;
}

await benchmark(async (inFolder) => {
  const rows: Row[] = [];
  for (const [planner, budgets] of Object.entries(BUDGETS)) {
    for (const seconds of budgets) {
      const args = [
        "bench",
        "--planner",
        planner,
        "--seconds",
        seconds,
        "--threads",
        2,
        "--json",
        "--db",
        inFolder("runs.db"),
      ];
      const run = await json<{
        meanScore: number;
        share: number;
        worstShare: number;
        goodPlanMs: object;
        worstOverrunMs: number;
      }>(args);
      rows.push({
        planner,
        seconds,
        meanScore: round(run.meanScore, 2),
        percentOfPar: round(100 * run.share, 1),
        worstPercent: round(100 * run.worstShare, 1),
      });
      if (planner === "raceline" && seconds === 1)
        console.log("raceline at 1 s: first good plan", run.goodPlanMs, "worst overrun", run.worstOverrunMs);
    }
  }
  console.table(rows);
  writeFileSync("docs/score-by-budget.svg", plot(rows));
});
