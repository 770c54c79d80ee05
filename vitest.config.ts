import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { SlowestFirst } from "./tests/support/sequencer";

export default defineConfig({
  test: {
    include: ["{apps,packages}/*/src/**/*.test.ts", "tests/*.test.ts"],
    globalSetup: "packages/testing/src/optional-parts.ts",
    setupFiles: "packages/testing/src/seed-properties.ts",
    // No test depends on the machine's speed, and many mostly wait for a game's timeline.
    maxWorkers: availableParallelism() + 2,
    sequence: { sequencer: SlowestFirst },
    testTimeout: 240_000,
    hookTimeout: 240_000,
    expect: { poll: { timeout: 120_000, interval: 50 } },
  },
});
