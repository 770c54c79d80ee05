import { basename } from "node:path";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const SLOWEST = [
  "dashboard.test.ts",
  "builds.test.ts",
  "workers.test.ts",
  "compatibility.test.ts",
  "documented-commands.test.ts",
];

/** In a fresh clone Vitest orders files by size, and a short but slow one would be left to run alone at the end. */
export class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isSlow = ({ moduleId }: TestSpecification): number => Number(SLOWEST.includes(basename(moduleId)));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}
