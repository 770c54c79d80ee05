import type { Reporter, TestModule } from "vitest/node";

/** Fails a run that skipped a test. Only the tests on the real contest may be skipped, as its results are not ours to ship. */
export const failOnSkips: Reporter = {
  onTestRunEnd(modules: readonly TestModule[]): void {
    for (const { fullName } of modules.flatMap(({ children }) => [...children.allTests("skipped")])) {
      if (fullName.includes("real contest") && !process.env.CONTEST_DATA) continue;
      console.error(`error: this run must skip nothing, and it skipped "${fullName}"`);
      process.exitCode = 1;
    }
  },
};
