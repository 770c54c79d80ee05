import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { relative, sep } from "node:path";
import { defineConfig } from "vitest/config";
import { plainExports } from "./packages/testing/src/plain-exports.ts";
import { SlowestFirst } from "./packages/testing/src/sequencer.ts";
import { failOnSkips } from "./packages/testing/src/skip-reporter.ts";

// `npm test -w WORKSPACE` starts in that workspace, and runs only its tests. Tests name files from the root.
const root = import.meta.dirname;
const workspace = relative(root, process.cwd()).replaceAll(sep, "/");
process.chdir(root);
// Tests call no other machine, and Node 20 parses every root certificate at each start if this names a further one.
delete process.env.NODE_EXTRA_CA_CERTS;
// Only the end-to-end tests need the dashboard's pages.
const task = workspace === "tests" ? "build" : "@slalom/cli#build";
// The root's `npm test` and Turbo's `test` task have built already.
if (workspace && process.env.npm_lifecycle_event === "test" && !process.env.TURBO_HASH)
  execFileSync(process.execPath, ["scripts/build.js", task, "kernel:checked"], { stdio: "inherit" });

export default defineConfig({
  root,
  plugins: [plainExports],
  test: {
    root,
    include: workspace ? [`${workspace}/**/*.test.ts`] : ["{apps,packages}/*/src/**/*.test.ts", "tests/*.test.ts"],
    globalSetup: ["memory-folder", "home-folder", "optional-parts"].map((name) => `packages/testing/src/${name}.ts`),
    reporters: process.env.REQUIRE_TOOLS ? ["default", failOnSkips] : ["default"],
    setupFiles: "packages/testing/src/each-file.ts",
    // Loading the modules anew for each file would take longer than most files' tests.
    isolate: false,
    // No test depends on the machine's speed, and many mostly wait for a game's timeline.
    maxWorkers: availableParallelism() + 3,
    execArgv: [
      // The cores are all busy, so work on V8's background threads is not free.
      "--single-threaded-gc",
      "--min-semi-space-size=16",
      // With these budgets V8 still optimises the planners, but not Prisma and the like, which take longer to optimise
      // than the tests take to run them.
      "--wasm-tiering-budget=100000000",
      "--interrupt-budget=1000000",
      // Closing a database collects the garbage, which would drop code that the next test has to compile again.
      "--no-flush-bytecode",
    ],
    sequence: { sequencer: SlowestFirst },
    testTimeout: 240_000,
    hookTimeout: 240_000,
    expect: { poll: { timeout: 120_000, interval: 100 } },
  },
});
