// The launcher with the real npm, Turbo and source. `build-scripts.test.ts` has the cases that need none of them.
import * as fs from "node:fs";
import { join } from "node:path";
import { isAlive, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { serveArena, TOKEN } from "./support/arena";
import { findChildren } from "./support/bot-process";
import { copyCheckout } from "./support/checkout";

const SOURCE = "packages/solver/src/planners/stop-and-go.ts";
const original = fs.readFileSync(SOURCE, "utf8");
const FLAGS = "--port 0 --threads 1";

let folder;
let shell;
const write = (name, text) => fs.writeFileSync(join(folder, name), text);
const slalom = (command) => shell(`node scripts/slalom.js ${command}`).ended;
/** Replaces some text in a file of the checkout, until the test ends. */
function edit(name, from, to) {
  write(name, fs.readFileSync(name, "utf8").replace(from, to));
  onTestFinished(() => fs.cpSync(name, join(folder, name)));
}
const listBuilds = (app) => fs.readdirSync(join(folder, ".builds")).filter((name) => name.startsWith(`${app}-`));
function removeBuilds(app) {
  for (const name of listBuilds(app)) fs.rmSync(join(folder, ".builds", name), { recursive: true });
}
/** Runs a command with no look at the source, and so with no new build of Slalom itself. */
const runBuilt = (command) => shell(`exec node .builds/${listBuilds("cli")[0]}/dist/slalom.js ${command}`);

beforeAll(() => {
  ({ folder, shell } = copyCheckout());
});
afterEach(async () => {
  await stopAll();
  write(SOURCE, original);
  for (const name of ["data", ".env"]) fs.rmSync(join(folder, name), { recursive: true, force: true, maxRetries: 5 });
});

test.each(["npm start --", "npm run -s slalom -- start"])(
  "from a subfolder, %s finds the program there and the checkout's .env, and ends when npm is killed",
  async (command) => {
    const arena = await serveArena({ speed: 4, games: 720, countdown: 0, waitsForBot: true });
    write(".env", `GAME_SERVER=${arena.url}\nTOKEN=${TOKEN}\nSLALOM_DB=data/team.db\n`);
    fs.mkdirSync(join(folder, "mine"), { recursive: true });
    write("mine/.env", "PYTHONPATH=.\n");
    write("mine/notes", "in the subfolder");
    const planners = "--planner 'cmd:cat notes >&2' --planner stop-and-go";
    const start = shell(`cd mine; nohup ${command} ${FLAGS} ${planners} & echo "npm is $!"; wait`);
    await start.says(/Dashboard: /);
    await start.says(/opened contest 1/);
    expect(start.stderr).toContain(`Database:  ${join(folder, "data/team.db")}`);
    const { db } = openRecords(join(folder, "data/team.db"));
    await expect.poll(() => db.plannerScore.count({ where: { stderr: "in the subfolder" } })).toBeGreaterThan(0);
    await expect.poll(() => arena.contest.games.flatMap(({ submissions }) => submissions)).not.toEqual([]);

    const [, pid] = await start.says(/Started as process (\d+)/);
    const processes = [Number(pid), ...Object.values(findChildren(pid))];
    expect(processes).toHaveLength(3);
    process.kill(Number((await start.says(/npm is (\d+)/))[1]));
    await expect.poll(() => processes.filter(isAlive)).toEqual([]);
    expect(start.stderr).toContain("stopped: it was asked to terminate");
  },
);

test("a running start keeps its code and settings through edits and installs, and switches only on a good reload", async () => {
  const arena = await serveArena({ speed: 4, games: 720, countdown: 0 });
  const settings = `GAME_SERVER=${arena.url}\nTOKEN=${TOKEN}\n`;
  write(".env", settings);
  // So that it runs from a copy that the launcher has made, in place of the borrowed one.
  removeBuilds("cli");
  const start = shell(`exec node scripts/slalom.js start ${FLAGS} --planner stop-and-go`);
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

  write(SOURCE, `${original}\nconst half-finished`);
  const line = original.split("\n").length + 1;
  expect(await slalom("reload")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(`Building Slalom failed:\n${SOURCE}:${line}:\\d+: error: .+\n`),
  });
  write(SOURCE, `${original}\nif (!(await import("node:worker_threads")).isMainThread) throw new Error("no luck");`);
  expect(await slalom("reload")).toMatchObject({
    code: expect.toSatisfy(Boolean),
    stderr: expect.stringContaining("no luck"),
  });

  write(".env", `${settings}SLALOM_PASSWORD is secret\n`);
  fs.renameSync(join(folder, "node_modules"), join(folder, "gone"));
  for (const pid of Object.values(findChildren(start.child.pid))) process.kill(pid, "SIGKILL");
  await start.says(/(joined at game[\s\S]*){2}/);
  await start.says(/(Dashboard: [\s\S]*){2}/);
  expect(await nextVersion()).toBe(first);
  expect((await fetch(dashboard)).status).toBe(200);
  fs.renameSync(join(folder, "gone"), join(folder, "node_modules"));
  write(".env", settings);

  const { bot } = findChildren(start.child.pid);
  write(SOURCE, `${original}\nglobalThis.isEdited = true;`);
  const [, second] = /version (\w+)/.exec((await slalom("reload")).stdout);
  expect(second).not.toBe(first);
  expect(await nextVersion()).toBe(second);
  expect(findChildren(start.child.pid).bot).toBe(bot);
  expect(new Set((await played()).map(({ version }) => version))).toEqual(new Set([first, second]));
}, 720_000);

test("/api/health outlives a killed build of the pages, which is named and tried again", async () => {
  removeBuilds("web");
  const script = `test -f ../../has-memory || kill -9 $$; mkdir -p out; echo ${crypto.randomUUID()} built > out/index.html`;
  edit("apps/web/package.json", "next build", () => script);
  const web = runBuilt("web --port 0");
  const [, dashboard] = await web.says(/The dashboard will be at (\S+)/);
  await web.says(/was killed, probably for lack of memory/);
  expect(await (await fetch(`${dashboard}/api/health`)).json()).toMatchObject({ state: "not-started" });
  await expect.poll(async () => (await fetch(dashboard)).text()).toContain("lack of memory");
  write("has-memory", "");
  await web.says(/Dashboard: /);
  await expect.poll(async () => (await fetch(dashboard)).text()).toMatch(/built\n$/);
});

test("the side git:REF is built once, leaves the working tree alone, and is level with itself", async () => {
  const kernelBuilder = "packages/solver/build-kernel.js";
  // Optimising the kernel would take most of this test's time.
  edit(kernelBuilder, '"-O3"', '"-O0"');
  const git = "git -c user.name=test -c user.email=test@example.com";
  await shell(`git add packages scripts package.json tsconfig*.json && ${git} commit -qm planners`).ended;
  fs.cpSync(kernelBuilder, join(folder, kernelBuilder));
  write(SOURCE, "half-finished");
  const before = (await shell("git status --short").ended).stdout;
  const compare = (a) => runBuilt(`compare ${a} git:HEAD:stop-and-go:seconds=9 --games 2 --json`).ended;
  const { stdout, stderr } = await compare("git:HEAD:stop-and-go:seconds=9");
  expect(stderr.match(/Building the planners/g)).toHaveLength(1);
  expect(JSON.parse(stdout)).toMatchObject({ ties: 2, faults: [], meanA: expect.toSatisfy((score) => score > 40) });
  expect(await compare("git:nowhere")).toMatchObject({
    code: 2,
    stderr: "error: git:nowhere: this checkout has no such commit\n",
  });
  expect((await shell("git status --short").ended).stdout).toBe(before);
});

test("npm run dev builds and restarts when a source is saved by a rename", async () => {
  edit(
    "package.json",
    /"dev:start": .*\n.*/,
    '"dev:start": "echo started; sleep 600", "dev:pages": "echo serving; sleep 600",',
  );
  const dev = shell("exec npm run dev");
  await dev.says(/: started$/m);
  await dev.says(/: serving$/m);
  write("saving.tmp", `${original}\nglobalThis.isEdited = true;`);
  fs.renameSync(join(folder, "saving.tmp"), join(folder, SOURCE));
  await dev.says(/(: started$[\s\S]*){2}/m);
  await expect
    .poll(() => fs.readFileSync(join(folder, "apps/cli/dist/planner-thread.js"), "utf8"))
    .toContain("isEdited");
  await dev.stop();
});
