import { defineConfig } from "vitest/config";

const TESTS = ["{apps,packages}/*/{src,test}/**/*.test.ts", "scripts/*.test.ts"];
/** These play or plan against a real clock, so they would fail each other if they fought for the cores. */
const CLOCKED = [
  "apps/arena/src/arena.test.ts",
  "apps/cli/test/{bad-luck,bad-network,bot-process,dashboard,experiments}.test.ts",
  "packages/protocol/src/client.test.ts",
  "packages/solver/src/pool.test.ts",
];
const shared = { setupFiles: "testing/seed-properties.ts", testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    globalSetup: "testing/optional-parts.ts",
    projects: [
      { test: { ...shared, name: "together", include: TESTS, exclude: CLOCKED, maxWorkers: "100%" } },
      { test: { ...shared, name: "alone", include: CLOCKED, fileParallelism: false, sequence: { groupOrder: 1 } } },
    ],
  },
});
