import { closeSync, existsSync, openSync, rmSync, writeSync } from "node:fs";
import { listBackups, makeAutomaticBackup } from "@slalom/db";
import { serveWebhook } from "@slalom/testing/http";
import { isAlive, slalom, stopAll } from "@slalom/testing/processes";
import { lockDatabase, openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import Sqlite from "libsql";
import { afterEach, expect, test } from "vitest";
import { FAST, serveArena } from "./support/arena";
import { agrees, becomes, findRecorder, launchBot, scoresAgain } from "./support/bot-process";
import { output } from "./support/in-process";

afterEach(stopAll);

test("records that wait for a locked database when the bot stops are stored by the next, in their own server's contest", async () => {
  const records = openRecords();
  const arena = await serveArena(FAST);
  const first = launchBot(arena, records);
  await first.says(/opened contest 1/);
  const unlock = lockDatabase(records.file);
  const from = arena.contest.games.at(-1).id;
  await scoresAgain(arena);
  const played = arena.contest.games.filter(({ id }) => id > from && arena.scoreIn(id) > 40).map(({ id }) => id);
  expect((await first.stop()).stderr).toContain("the next start stores them");
  unlock();

  const second = launchBot(arena, records);
  const findPlanners = async () =>
    (await records.games()).filter(({ gameId }) => played.includes(gameId)).map(({ planner }) => planner);
  await expect.poll(findPlanners, { interval: 200 }).toEqual(played.map(() => "stop-and-go"));
  expect(await records.contests()).toHaveLength(1);

  const unlockAgain = lockDatabase(records.file);
  await scoresAgain(arena, 1);
  await second.stop();
  const { id } = arena.contest.games.findLast(({ id }) => arena.scoreIn(id) > 40);
  unlockAgain();
  launchBot(await serveArena({ countdown: 1e9 }), records);
  await expect.poll(async () => (await records.game(id))?.submissions.length).toBeGreaterThan(0);
  expect(await records.contests()).toMatchObject([{ server: arena.url }]);
});

test("on a damaged database it plays on and names the restore, after which it fetches the later games", async () => {
  const file = scratch("slalom.db");
  const [arena, webhook] = await Promise.all([serveArena(FAST), serveWebhook()]);
  const first = launchBot(arena, { file });
  await expect.poll(() => listBackups(file)).not.toHaveLength(0);
  await first.says(/game \d+: score/);
  await first.stop();
  // On a busy machine many games may pass before the next bot starts. Only a stored result then shows that the run is the same.
  await makeAutomaticBackup(file);
  // A bot that had no time to close the database leaves this file, whose pages would hide the damage.
  rmSync(`${file}-wal`, { force: true });
  const descriptor = openSync(file, "r+");
  writeSync(descriptor, Buffer.alloc(4096), 0, 4096, 0);
  closeSync(descriptor);

  const second = launchBot(arena, { file }, { SLALOM_WEBHOOK: webhook.url });
  await scoresAgain(arena);
  await expect.poll(webhook.said).toMatch(/The database is damaged.*`slalom restore --db/);
  const { code, stdout } = await slalom(["status", "--db", file]);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/damaged database: .*\nWhat to do: .*slalom restore/)]);
  const recorder = findRecorder(second.child.pid);
  await second.stop();
  await expect.poll(() => isAlive(recorder)).toBe(false);

  await output(["restore", "--yes", "--db", file]);
  const third = launchBot(arena, { file }, { SLALOM_WEBHOOK: webhook.url });
  await becomes(file, "healthy");
  await expect.poll(webhook.said).toContain("Recovered: the bot is healthy again after its restart.");
  const records = openRecords(file);
  await agrees(records, arena);
  expect(await records.contests()).toHaveLength(1);
  await third.says(/fetched the earlier game \d+: score/);
});

test("another program's database is refused, and no report is left beside it", async () => {
  const file = scratch("other.db");
  new Sqlite(file).exec("CREATE TABLE other (id)");
  const { code, stderr } = await launchBot(await serveArena({ countdown: 1e9 }), { file }).ended;
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^error: .*another program's database\n$/m)]);
  // The same refusal meets a second bot in another container, where these files are the first bot's.
  expect(["status", "control"].filter((name) => existsSync(`${file}-${name}`))).toEqual([]);
});
