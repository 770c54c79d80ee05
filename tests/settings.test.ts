// How commands find their settings. `builds.test.ts` does the same through npm, in a checkout.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { hideSecrets } from "@slalom/runtime/secrets";
import { slalom as slalomProcess } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";
import { readSettings } from "../apps/cli/src/settings";
import { slalom } from "./support/in-process";

const CONTEST = { GAME_SERVER: "https://contest.example", TOKEN: "contest-5f2a9c" };
const ARENA = { GAME_SERVER: "https://arena.example", TOKEN: "arena-77b0e1" };

function makeFolder(variables) {
  const folder = scratch();
  const lines = Object.entries(variables).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(join(folder, ".env"), lines.join(""));
  return folder;
}

test.each([
  ["another program's variables", { DEBUG: "1" }, CONTEST],
  ["a setting beside the server", { SLALOM_BACKFILL: "5" }, { ...CONTEST, SLALOM_BACKFILL: 5 }],
  ["empty values", { GAME_SERVER: "", TOKEN: "" }, CONTEST],
  ["a server and its token", ARENA, ARENA],
  ["only a server", { GAME_SERVER: ARENA.GAME_SERVER }, { GAME_SERVER: ARENA.GAME_SERVER }],
  ["only a token", { TOKEN: ARENA.TOKEN }, { TOKEN: ARENA.TOKEN }],
])("the checkout's .env is read beneath one with %s", async (_, near, expected) => {
  expect(await readSettings({}, [makeFolder(near), makeFolder(CONTEST)])).toEqual(expected);
});

test("the environment overrides a file, whose token stays a secret", async () => {
  const folders = [makeFolder({ ...CONTEST, TOKEN: "overridden-31d8" })];
  expect(await readSettings(ARENA, folders)).toEqual(ARENA);
  expect(await readSettings({ GAME_SERVER: "", TOKEN: "" }, folders)).toEqual({});
  expect(hideSecrets("overridden-31d8")).toBe("TOKEN");
});

test("a database's name in .env starts at that file, and ~ is the home folder", async () => {
  const checkout = makeFolder({ SLALOM_DB: "data/team.db" });
  expect(await readSettings({}, [scratch(), checkout])).toEqual({ SLALOM_DB: join(checkout, "data/team.db") });
  expect(await readSettings({}, [makeFolder({ SLALOM_DB: "~/a.db" })])).toEqual({ SLALOM_DB: join(homedir(), "a.db") });
});

test("the tests have a home folder of their own", () => {
  expect(homedir()).toContain(join(tmpdir(), "slalom-home-"));
});

test.each([
  [{ TOKEN: CONTEST.TOKEN, GAME_SEVER: CONTEST.GAME_SERVER }, "GAME_SERVER is not set, although TOKEN is"],
  [{ GAME_SERVER: CONTEST.GAME_SERVER }, "TOKEN is not set, although GAME_SERVER is"],
  [{ SLALOM_BACKFILL: "many" }, "SLALOM_BACKFILL must be a whole number"],
])("start refuses %o", async (variables, cause) => {
  const { code, stderr } = await slalomProcess(["start", "--port", 0], { cwd: makeFolder(variables) });
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

test("a misspelt setting in .env gets one warning", async () => {
  const { stderr } = await slalom(["contests"], { cwd: makeFolder({ SLALOM_PASWORD: "x" }) });
  expect(stderr.match(/line 1: SLALOM_PASWORD is ignored/g)).toHaveLength(1);
});

test("a link to a missing .env is refused, except by a command that needs no settings", async () => {
  const cwd = scratch();
  symlinkSync("absent", join(cwd, ".env"));
  expect(await slalom(["contests"], { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining("read .env") });
  writeFileSync(join(cwd, "game.txt"), "0.01 1 0 0 1 1");
  expect(await slalom(["eval", "game.txt", "-"], { cwd, input: "0\n1" })).toMatchObject({ code: 0 });
});

test("status still finds the database while another line of .env is broken", async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, ".env"), "SLALOM_BACKFILL 10\nSLALOM_DB=team.db\n");
  expect(await slalom(["status"], { cwd })).toMatchObject({ code: 1, stdout: expect.stringContaining("not started") });
  expect((await slalom(["stop"], { cwd })).stderr).toContain(join(cwd, "team.db"));
});

test("a folder named .env is ignored", async () => {
  const folder = scratch();
  mkdirSync(join(folder, ".env"));
  expect(await readSettings({}, [folder, makeFolder(CONTEST)])).toEqual(CONTEST);
});
