/** A run as a table to export, with a row for each game and side. */
import type { RunRecord } from "@slalom/db";
import { decideOutcome } from "./comparison";
import { toLetter } from "./side-names";

type Cell = string | number | null;

export function makeRunTable(run: RunRecord): { name: string; columns: string[]; rows: Cell[][] } {
  const { id, kind, sides, setups, candidates, settings } = run;
  const parameters = Object.keys(candidates[0]?.values ?? {});
  const columns = [
    ...["run", "game", "family", "seed", "par", "side", "planner", "seconds", "threads"],
    ...["score", "last_point_step", "rank", "failure", "failure_detail", "machine"],
    ...(kind === "bench" ? ["first_plan_ms", "good_plan_ms", "overrun_ms", "ceiling"] : []),
    ...(kind === "tune" ? ["stage", ...parameters.map((name) => `param_${name}`)] : []),
  ];
  const rows = run.games.flatMap(({ name, family, seed, par, index, trials }) =>
    trials.flatMap((trial, side) => {
      if (!trial) return [];
      const { score, pointSteps, fault, detail, machine, measurement } = trial;
      const candidate = candidates[side];
      const { seconds, threads } = setups[candidate ? 0 : side] ?? {};
      const rank = 1 + trials.filter((other) => other && decideOutcome({ a: other, b: trial }) > 0).length;
      const { firstPlanMs, goodPlanMs, overrunMs, ceiling } = measurement ?? {};
      const stage = index < Number(settings.searchGames) ? "search" : "check";
      const row = [
        ...[id, name, family, seed, par, candidate ? side + 1 : toLetter(side), candidate?.planner ?? sides[side]],
        ...[seconds, threads, score, pointSteps.at(-1), rank, fault, detail, machine],
        ...(kind === "bench" ? [firstPlanMs, goodPlanMs, overrunMs, ceiling] : []),
        ...(candidate ? [stage, ...parameters.map((each) => candidate.values[each])] : []),
      ];
      return [row.map((cell) => cell ?? null)];
    }),
  );
  return { name: `Slalom run ${id}`, columns, rows };
}
