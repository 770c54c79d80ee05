import { basename } from "node:path";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** The files that take longest, mostly because they wait for games in real time. The first starts first. */
const SLOWEST = [
  "builds",
  "bot-isolation",
  "documented-commands",
  "dashboard-pages",
  "documented-tutorial",
  "dashboard-live",
  "dashboard-experiments",
  "dashboard-replay",
  "workers",
  "bot-unattended",
  "bot-process",
  "start",
  "compatibility",
  "raceline",
  "experiments",
  "bot-commands",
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
