/** A run as a table to export, with a row for each game and side. */
import type { StoredRun } from "@slalom/db";
import { findRank } from "./comparison";
import { summariseRematch } from "./rematch-summary";
import { toLetter } from "./side-names";
import { findFirstRacer } from "./tuning-summary";

type Cell = string | number | null;

const COLUMNS = {
  game: ["run", "game", "family", "seed", "par"],
  side: ["side", "planner", "seconds", "threads"],
  result: ["score", "last_point_step", "rank", "failure", "failure_detail", "machine"],
};

export function makeRunTable(run: StoredRun): { name: string; columns: string[]; rows: Cell[][] } {
  const { id, kind, sides, setups, candidates, settings } = run;
  const parameters = Object.keys(candidates[0]?.values ?? {});
  const columns = [...COLUMNS.game, ...COLUMNS.side, ...COLUMNS.result];
  if (kind === "bench") columns.push("first_plan_ms", "good_plan_ms", "overrun_ms", "ceiling");
  if (kind === "tune") columns.push("stage", ...parameters.map((name) => `param_${name}`));
  if (kind === "rematch") columns.push("best_rank", "played_score", "played_rank");
  const rematch = new Map(run.contest ? summariseRematch(run).games.map((game) => [game.index, game]) : []);
  const firstRacer = findFirstRacer(run);

  const rows: Cell[][] = [];
  for (const { name, family, seed, par, index, trials } of run.games) {
    for (const [side, trial] of trials.entries()) {
      if (!trial) continue;
      const candidate = candidates[side];
      const { seconds, threads } = setups[candidate ? 0 : side] ?? {};
      const inContest = rematch.get(index);
      const rank = inContest ? inContest.rank : findRank(trial, trials);
      const { firstPlanMs, goodPlanMs, overrunMs, ceiling } = trial.measurement ?? {};
      const stage = index < Number(settings.searchGames) ? "search" : "check";
      const row: (Cell | undefined)[] = [id, name, family, seed, par];
      row.push(candidate ? side + 1 - firstRacer : toLetter(side), candidate?.planner ?? sides[side], seconds, threads);
      row.push(trial.score, trial.pointSteps.at(-1), rank, trial.fault, trial.detail, trial.machine);
      if (kind === "bench") row.push(firstPlanMs, goodPlanMs, overrunMs, ceiling);
      if (inContest) row.push(inContest.bestRank, inContest.playedScore, inContest.playedRank);
      if (candidate) row.push(stage, ...parameters.map((each) => candidate.values[each]));
      rows.push(row.map((cell) => cell ?? null));
    }
  }
  return { name: `Slalom run ${id}`, columns, rows };
}
