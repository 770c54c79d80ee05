import { basename } from "node:path";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** The files that take longest, mostly because they wait for games in real time. The first starts first. */
const SLOWEST = [
  "documented-commands",
  "builds",
  "bot-isolation",
  "dashboard-pages",
  "documented-tutorial",
  "dashboard-live",
  "dashboard-analysis",
  "dashboard-experiments",
  "dashboard-replay",
  "workers",
  "bot-commands",
  "bot-process",
  "bot-unattended",
  "start",
  "compatibility",
  "bot-connection",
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
