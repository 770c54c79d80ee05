// How commands read `.env`.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createContest } from "@slalom/db";
import { slalom } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";

const CONTEST = { name: "ours", source: "live", createdAt: 1 };

test("~ in .env is the home folder, unless only a folder named ~ has the database", async () => {
  const [cwd, HOME] = [scratch(), scratch()];
  writeFileSync(join(cwd, ".env"), "SLALOM_DB=~/team.db\n");
  expect((await slalom(["contests"], { cwd, env: { HOME } })).stderr).toContain(`no database at ${HOME}/team.db`);

  mkdirSync(join(cwd, "~"));
  await createContest(openRecords(join(cwd, "~", "team.db")).db, CONTEST);
  expect(await slalom(["contests"], { cwd, env: { HOME } })).toMatchObject({
    stdout: expect.stringContaining("ours"),
    stderr: expect.stringContaining("Move the database there"),
  });
});

test("a misspelt setting in .env gets one warning", async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, ".env"), "SLALOM_PASWORD=x\n");
  expect((await slalom(["alert"], { cwd })).stderr.match(/line 1: SLALOM_PASWORD is ignored/g)).toHaveLength(1);
});

test("a link to a missing .env is refused", async () => {
  const cwd = scratch();
  symlinkSync("absent", join(cwd, ".env"));
  expect(await slalom(["contests"], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("cannot read .env"),
  });
});
