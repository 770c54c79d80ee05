// The launcher's own decisions, in a tiny project whose npm and Turbo are a few lines of script.
import * as fs from "node:fs";
import { uptime } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isAlive, Program } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { expect, onTestFinished, test } from "vitest";

const BINARY = "node_modules/@libsql/here";
const LOCKFILE = {
  packages: {
    "node_modules/turbo": { version: "1.0.0" },
    [BINARY]: { version: "1.0.0", optional: true, os: [process.platform], cpu: [process.arch] },
    "node_modules/@libsql/elsewhere": { version: "1.0.0", optional: true, os: ["aix"], cpu: [process.arch] },
  },
};
const NPM = `#!/bin/sh
rm -rf node_modules; mkdir -p node_modules/turbo/bin; cp turbo.cjs node_modules/turbo/bin/turbo
echo {} > node_modules/turbo/package.json
[ -n "$IS_OFFLINE" ] || { mkdir -p ${BINARY}; echo sqlite > ${BINARY}/index.node; }
cp package-lock.json node_modules/.package-lock.json`;
/** It builds a command that prints the source. A file named `edit` takes the source's place during the build. */
const TURBO = `const fs = require("node:fs");
const source = fs.readFileSync("apps/source", "utf8");
if (source === "broken") throw "it does not compile";
if (fs.existsSync("edit")) fs.renameSync("edit", "apps/source");
fs.mkdirSync("apps/cli/dist", { recursive: true });
fs.writeFileSync("apps/cli/dist/slalom.js", "process.stdout.write('" + source + (process.env.TOKEN ?? "") + "')");`;

function makeProject() {
  const folder = scratch();
  const locate = (...names) => join(folder, ...names);
  const write = (name, text) => {
    fs.mkdirSync(dirname(locate(name)), { recursive: true });
    fs.writeFileSync(locate(name), text, { mode: 0o755 });
  };
  fs.cpSync("scripts", locate("scripts"), { recursive: true });
  const files = {
    "package.json": '{ "type": "module" }',
    "package-lock.json": JSON.stringify(LOCKFILE),
    "turbo.json": "",
  };
  for (const entry of Object.entries({ ...files, "bin/npm": NPM, "turbo.cjs": TURBO, "apps/source": "first" }))
    write(...entry);
  const launch = (command = "eval", { env, flags = [] } = {}) =>
    new Program(process.execPath, [...flags, "scripts/slalom.js", command], {
      cwd: folder,
      env: { PATH: `${locate("bin")}:${process.env.PATH}`, ...env },
    });
  const listCopies = () => fs.readdirSync(locate(".builds")).sort();
  return { locate, write, launch, run: (...args) => launch(...args).ended, listCopies };
}

test("commands that start together install and build once, and no tool gets the token", async () => {
  const { run, write } = makeProject();
  // Version 0.3.0 leaves this file.
  write(".builds/cli.last", "runtime-0/cli-0");
  const endings = await Promise.all([1, 2].map(() => run("eval", { env: { TOKEN: "secret" } })));
  expect(endings.map(({ stdout }) => stdout)).toEqual(["first", "first"]);
  expect(endings.flatMap(({ stderr }) => stderr.match(/^(Installing|Building)/gm) ?? [])).toEqual([
    "Installing",
    "Building",
  ]);
  expect(await run()).toEqual({ code: 0, stdout: "first", stderr: "" });
});

test("a binary that failed to download is named, and installed at the next command", async () => {
  const { run } = makeProject();
  expect(await run("eval", { env: { IS_OFFLINE: "1" } })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(BINARY),
  });
  expect(await run()).toMatchObject({ stdout: "first", stderr: expect.stringContaining("Installing packages") });
});

test("a changed lockfile installs again, and a changed source alone does not", async () => {
  const { run, write } = makeProject();
  await run();
  write("apps/source", "second");
  expect(await run()).toMatchObject({ stdout: "second", stderr: "Building Slalom...\n" });
  write("package-lock.json", JSON.stringify(LOCKFILE).replace("1.0.0", "1.0.1"));
  expect((await run()).stderr).toContain("Installing packages");
});

test("a source that changes during its build is built again", async () => {
  const { run, write } = makeProject();
  write("edit", "second");
  expect((await run()).stdout).toBe("second");
});

test("after a failed build, only a command that does not measure the source goes on with the last good one", async () => {
  const { run, write } = makeProject();
  await run();
  write("apps/source", "broken");
  expect(await run("eval")).toMatchObject({
    stdout: "first",
    stderr: expect.stringMatching(/not compile.*last good build/s),
  });
  expect(await run("bench")).toMatchObject({ code: 1, stdout: "" });
  expect(await run("status")).toEqual({ code: 0, stdout: "first", stderr: "" });
});

test("an existing build runs with no packages and no right to write", async () => {
  const { run, write, locate } = makeProject();
  await run();
  fs.rmSync(locate("node_modules"), { recursive: true });
  // Unlike a file's mode, Node's permissions also hold for root.
  const permission = process.allowedNodeEnvironmentFlags.has("--permission") ? "permission" : "experimental-permission";
  const flags = ["--no-warnings", `--${permission}`, "--allow-fs-read=*"];
  expect(await run("solve", { flags })).toEqual({ code: 0, stdout: "first", stderr: "" });
  write("apps/source", "second");
  expect(await run("eval", { flags })).toMatchObject({
    stdout: "first",
    stderr: expect.stringContaining("last good build"),
  });
});

test("a copy is deleted only if it was replaced before the machine booted, and shares its unchanged files", async () => {
  const { run, write, locate, listCopies } = makeProject();
  const longAgo = Math.round(Date.now() - 1000 * uptime()) - 7 * 86_400_000;
  const [replaced, newestAtBoot] = [`cli-${longAgo}-a`, `cli-${longAgo + 1}-b`];
  for (const name of [replaced, newestAtBoot]) write(`.builds/${name}/dist/slalom.js`, "");
  await run();
  write("apps/source", "second");
  await run();
  expect(listCopies()).toEqual([newestAtBoot, expect.any(String), expect.any(String)]);
  const [first, second] = listCopies().slice(1);
  expect(fs.readFileSync(locate(".builds", first, "dist/slalom.js"), "utf8")).toContain("first");
  expect(fs.statSync(locate(".builds", second, BINARY, "index.node")).nlink).toBe(2);
});

test.each([
  ["a crash left", 11],
  ["was made before the clock was set back", -3600],
])("a lock that %s expires, and the dashboard's lock is no reason to wait", async (_, ageSeconds) => {
  const { run, locate } = makeProject();
  for (const job of ["cli", "web"]) fs.mkdirSync(locate(".builds", `lock-${job}`), { recursive: true });
  const touchedAt = Date.now() / 1000 - ageSeconds;
  fs.utimesSync(locate(".builds/lock-cli"), touchedAt, touchedAt);
  expect((await run()).stdout).toBe("first");
  expect(fs.existsSync(locate(".builds/lock-web"))).toBe(true);
});

test("a second build waits for the first, however old the lock is, and also when the first fails", async () => {
  const { locate } = makeProject();
  const { withLock } = await import(locate("scripts/tools.js"));
  const events = [];
  let second;
  const first = withLock("cli", async () => {
    fs.utimesSync(locate(".builds/lock-cli"), 0, 0);
    await expect.poll(() => fs.statSync(locate(".builds/lock-cli")).mtimeMs).toBeGreaterThan(0);
    second = withLock("cli", async () => events.push("second"));
    await sleep(600);
    events.push("first");
    throw new Error("no luck");
  });
  await expect(first).rejects.toThrow("no luck");
  await second;
  expect(events).toEqual(["first", "second"]);
});

test("a stopped install leaves no npm and no lock behind, although npm ignores SIGTERM", async () => {
  const { launch, write, locate, listCopies } = makeProject();
  write("bin/npm", "#!/bin/sh\ntrap '' TERM\necho $$ > pid; mv pid npm.pid\nexec sleep 600");
  const install = launch();
  await expect.poll(() => fs.existsSync(locate("npm.pid"))).toBe(true);
  const pid = Number(fs.readFileSync(locate("npm.pid"), "utf8"));
  onTestFinished(() => void (isAlive(pid) && process.kill(pid, "SIGKILL")));
  await install.stop();
  await expect.poll(() => isAlive(pid)).toBe(false);
  expect(listCopies()).toEqual([]);
});
