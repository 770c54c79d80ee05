import { basename } from "node:path";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/**
 * The files that take longest. The first starts first. Those that mostly wait for games in real time come early, and are
 * mixed with those that only compute, so that the cores always have work.
 */
const SLOWEST = [
  "builds",
  "dashboard-pages",
  "bot-isolation",
  "documented-commands",
  "raceline",
  "documented-tutorial",
  "dashboard-experiments",
  "bot-process",
  "workers",
  "dashboard-live",
  "bot-unattended",
  "dashboard-replay",
  "planners",
  "start",
  "experiments",
  "bot-connection",
  "run-tuning",
  "bot-commands",
  "compatibility",
  "simulation",
  "programs",
  "history-commands",
  "bot-recovery",
  "run-experiment",
  "bot-history",
  "bot-health",
  "results-table",
  "runner",
  "bot-network",
  "bot-choice",
  "bot-database",
  "backups",
  "bot-standby",
  "rematch",
  "database-safety",
  "race",
];

function findTurn({ moduleId }: TestSpecification): number {
  const index = SLOWEST.indexOf(basename(moduleId, ".test.ts"));
  return index < 0 ? SLOWEST.length : index;
}

/** In a fresh clone Vitest orders files by size, and a short but slow one would be left to run alone at the end. */
export class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    return (await super.sort(files)).sort((a, b) => findTurn(a) - findTurn(b));
  }
}
