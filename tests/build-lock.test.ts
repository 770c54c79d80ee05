import { cpSync, mkdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";

const folder = scratch();
const lock = join(folder, ".builds", "cli.lock");
cpSync("scripts", join(folder, "scripts"), { recursive: true });
mkdirSync(join(folder, ".builds"));
const { withLock } = await import(join(folder, "scripts", "lock.js"));

test.each([
  ["is empty", "", 1],
  ["holds no number", "\0\0\0", 1],
  ["names a process that has ended", "99999999", 1],
  ["names a process id that was reused", `${process.ppid}`, 14.5],
  ["was written before the clock was set back", `${process.ppid}`, -3600],
])("a leftover lock that %s expires", async (_, content, ageSeconds) => {
  writeFileSync(lock, content);
  const touchedAt = Date.now() / 1000 - ageSeconds;
  utimesSync(lock, touchedAt, touchedAt);
  expect(await withLock("cli", async () => "built")).toBe("built");
});

test("a second build waits for the first, however old the lock's file is, and also when the first fails", async () => {
  const events = [];
  let second;
  const first = withLock("cli", async () => {
    utimesSync(lock, 0, 0);
    await expect.poll(() => statSync(lock).mtimeMs).toBeGreaterThan(0);
    second = withLock("cli", async () => events.push("second"));
    await sleep(600);
    events.push("first");
    throw new Error("no luck");
  });
  await expect(first).rejects.toThrow("no luck");
  await second;
  expect(events).toEqual(["first", "second"]);
});
