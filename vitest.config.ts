import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{apps,packages}/*/{src,test}/**/*.test.ts", "scripts/*.test.ts"],
    globalSetup: "testing/optional-parts.ts",
    setupFiles: "testing/seed-properties.ts",
    // Games run against a clock, so test files that fought for the cores would fail each other.
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
