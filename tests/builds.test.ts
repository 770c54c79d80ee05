import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isAlive, SLALOM, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { serveArena, TOKEN } from "./support/arena";
import { findChildren } from "./support/bot-process";
import { copyCheckout } from "./support/checkout";

const SOURCE = "packages/solver/src/planners/stop-and-go.ts";
const original = readFileSync(SOURCE, "utf8");
/** The tests share one checkout and these edits, so that Turbo compiles each edit only once. */
const EDITS = ["globalThis.firstEdit = true;", "globalThis.secondEdit = true;"];

let folder;
let shell;
let source;
beforeAll(() => {
  ({ folder, shell } = copyCheckout());
  source = join(folder, SOURCE);
});
afterEach(async () => {
  await stopAll();
  writeFileSync(source, original);
  rmSync(join(folder, "data"), { recursive: true, force: true });
});

test("a running start keeps its build through edits and failed builds, and switches only on a good reload", async () => {
  const slalom = (command) => shell(`node scripts/slalom.js ${command}`).ended;
  const builds = () =>
    readdirSync(join(folder, ".builds"), { withFileTypes: true })
      .filter(({ name }) => name.startsWith("runtime-"))
      .flatMap(({ name }) => readdirSync(join(folder, ".builds", name)).filter((each) => each.startsWith("cli-")));

  const arena = await serveArena({ speed: 4, games: 720, countdown: 0 });
  const env = { GAME_SERVER: arena.url, TOKEN };
  const start = shell("exec node scripts/slalom.js start --port 0 --planner stop-and-go --threads 1", env);
  const [, dashboard] = await start.says(/Dashboard: (\S+)/);
  const records = openRecords(join(folder, "data/slalom.db"));
  const played = async () => (await records.games()).filter(({ version }) => version);
  /** The version that plays a game which has yet to begin. */
  const nextVersion = async () => {
    const gameId = arena.contest.games.at(-1).id + 1;
    await expect.poll(async () => (await played()).at(-1)?.gameId).toBeGreaterThanOrEqual(gameId);
    return (await played()).at(-1).version;
  };
  const first = await nextVersion();

  writeFileSync(source, `${original}\nconst half-finished`);
  const line = original.split("\n").length + 1;
  expect(await slalom("reload")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(`Building Slalom failed:\n${SOURCE}:${line}:\\d+: error: .+\n`),
  });
  expect(await slalom("standings")).toMatchObject({ code: 0, stderr: expect.stringContaining("the last good build") });

  writeFileSync(
    source,
    `${original}\nif (!(await import("node:worker_threads")).isMainThread) throw new Error("no luck");`,
  );
  expect(await slalom("reload")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("failed in a test game (no luck)"),
  });
  for (const name of ["bot", "web"]) process.kill(findChildren(start.child.pid)[name], "SIGKILL");
  await start.says(/(joined at game[\s\S]*){2}/);
  await start.says(/(Dashboard: [\s\S]*){2}/);
  expect(await nextVersion()).toBe(first);
  expect((await fetch(dashboard)).status).toBe(200);

  const { bot } = findChildren(start.child.pid);
  writeFileSync(source, `${original}\n${EDITS[0]}`);
  const [, second] = /has loaded version (\w+)/.exec((await slalom("reload")).stdout);
  expect(second).not.toBe(first);
  expect(await nextVersion()).toBe(second);
  // The same process plays on. A count of its games would prove no more, since a busy machine may miss any one game.
  expect(findChildren(start.child.pid).bot).toBe(bot);
  expect(new Set((await played()).map(({ version }) => version))).toEqual(new Set([first, second]));

  // A later build removes neither the build that `start` runs, nor the build that the bot has reloaded.
  writeFileSync(source, `${original}\n${EDITS[1]}`);
  await slalom("contests");
  expect(builds()).toHaveLength(3);

  await start.stop();
  rmSync(join(folder, "data/slalom.db-planners"), { recursive: true, force: true });
  await slalom("contests");
  expect(builds()).toHaveLength(1);
}, 720_000);

test("the side git:REF is built once, leaves the working tree alone, and is level with itself", async () => {
  const git = "git -c user.name=test -c user.email=test@example.com";
  // Optimising the kernel would take most of this test's time.
  const kernelBuilder = "packages/solver/build-kernel.js";
  writeFileSync(join(folder, kernelBuilder), readFileSync(kernelBuilder, "utf8").replace('"-O3"', '"-O0"'));
  await shell(`git add packages scripts tsconfig*.json && ${git} commit -qm planners`).ended;
  cpSync(kernelBuilder, join(folder, kernelBuilder));
  writeFileSync(source, "half-finished");
  const before = (await shell("git status --short").ended).stdout;
  const compare = (a) =>
    shell(`node ${SLALOM} compare ${a} git:HEAD:stop-and-go:seconds=9 --games 2 --json`, {
      SLALOM_COMMIT_BUILDER: join(folder, "scripts/build-commit.js"),
    }).ended;
  const { stdout, stderr } = await compare("git:HEAD:stop-and-go:seconds=9");
  expect(stderr.match(/Building the planners/g)).toHaveLength(1);
  expect(JSON.parse(stdout)).toMatchObject({ ties: 2, faults: [], meanA: expect.toSatisfy((score) => score > 40) });
  expect(await compare("git:nowhere")).toMatchObject({
    code: 2,
    stderr: "error: git:nowhere: this checkout has no such commit\n",
  });
  expect((await shell("git status --short").ended).stdout).toBe(before);
});

test("an existing build runs where nothing can be written, and a changed source falls back to it", async () => {
  writeFileSync(join(folder, "game.txt"), "0.01 1 0 0 1 1");
  writeFileSync(join(folder, "plan.txt"), "0\n1");
  await shell("node scripts/slalom.js eval game.txt plan.txt").ended;
  // Unlike a file's mode, Node's permissions also hold for root.
  const permission = process.allowedNodeEnvironmentFlags.has("--permission") ? "permission" : "experimental-permission";
  const flags = `--no-warnings --${permission} --allow-fs-read='*' --allow-child-process --allow-worker --allow-addons`;
  const withoutWriting = (command) => shell(`node ${flags} scripts/slalom.js ${command}`).ended;

  // `solve` refuses any build but the current one.
  expect(await withoutWriting("solve --help")).toMatchObject({ code: 0, stderr: "" });
  writeFileSync(source, "export {};");
  expect(await withoutWriting("eval game.txt plan.txt")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("score"),
    stderr: expect.stringContaining("the last good build"),
  });
});

test("a command neither waits for the dashboard's install and build, nor keeps what a stopped install left", async () => {
  mkdirSync(join(folder, ".builds/partial-0/node_modules"), { recursive: true });
  const hold = `import { withLock } from "./scripts/lock.js";
    await withLock("web", () => withLock("packages", () => new Promise(() => console.log("held"))));`;
  writeFileSync(join(folder, "hold.js"), hold);
  const holder = shell("exec node hold.js");
  await holder.says(/held/);
  const { stderr } = await shell("node scripts/slalom.js contests").ended;
  expect(stderr).toContain("run `npm run -s slalom -- start`");
  expect(stderr).not.toContain("Waiting");
  await expect.poll(() => readdirSync(join(folder, ".builds")).join()).not.toMatch(/partial|trash/);
  await holder.stop();
});

test("a stopped install leaves no npm behind, although npm ignores SIGTERM", async () => {
  const pidFile = join(folder, "npm.pid");
  mkdirSync(join(folder, "stubborn"));
  writeFileSync(
    join(folder, "stubborn/npm"),
    "#!/bin/sh\ntrap '' TERM\necho $$ > pid; mv pid npm.pid\nexec sleep 600",
    {
      mode: 0o755,
    },
  );
  writeFileSync(
    join(folder, "install.js"),
    'import { step } from "./scripts/run.js"; await step("Installing", "npm ci");',
  );
  const install = shell('PATH="$PWD/stubborn:$PATH" exec node install.js');
  await expect.poll(() => existsSync(pidFile)).toBe(true);
  const pid = Number(readFileSync(pidFile, "utf8"));
  onTestFinished(() => void (isAlive(pid) && process.kill(pid, "SIGKILL")));
  await install.stop();
  await expect.poll(() => isAlive(pid)).toBe(false);
});

test("npm run dev rebuilds each time that a file is saved by a rename", async () => {
  const dev = shell("exec node scripts/dev.js --help");
  await dev.says(/Usage: slalom start/);
  for (const edit of EDITS) {
    writeFileSync(join(folder, "saving.tmp"), `${original}\n${edit}`);
    renameSync(join(folder, "saving.tmp"), source);
    await expect.poll(() => readFileSync(join(folder, "apps/cli/dist/planner-thread.js"), "utf8")).toContain(edit);
  }
  await dev.says(/(Usage: slalom start[\s\S]*){2}/);
  await dev.stop();
});
