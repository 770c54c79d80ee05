import { existsSync } from "node:fs";
import { plansFor } from "@slalom/testing/counting-solver";
import { SUITES } from "@slalom/testing/games";
import { stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { afterEach, expect, test } from "vitest";
import { serveArena } from "./support/arena";
import { launchBot } from "./support/bot-process";

afterEach(stopAll);

const storedPlans = async (records) =>
  (await records.game(1))?.submissions
    .filter(({ stampedAt }) => stampedAt !== null)
    .map(({ stampedAt, plan }) => [stampedAt, plan?.join(" ")]);

/** Kills a bot twice in one game. Returns nothing if the machine was too slow to start three bots at this arena's speed. */
async function killTwice(speed) {
  const records = openRecords();
  const arena = await serveArena({ games: 1, speed, countdown: -1000, waitsForBot: true });
  let bot = launchBot(arena, records);
  let restartedAt;
  await bot.says(/opened contest 1/);
  for (const time of [3000, 10_000]) {
    await arena.reach(1, time);
    await bot.stop("SIGKILL");
    restartedAt = arena.timestamp();
    const numCalls = arena.calls.length;
    bot = launchBot(arena, records);
    await expect.poll(() => arena.calls.slice(numCalls).map(({ route }) => route)).toContain("state");
  }
  if (arena.timeIn(1) < 14_000) return { records, arena, restartedAt };
  await bot.stop("SIGKILL");
  return undefined;
}

test("killed 3 s and again 10 s into a game, it rejoins, scores, and stores everything once", async () => {
  const { records, arena, restartedAt } = (await killTwice(0.9)) ?? (await killTwice(0.2));
  await records.ranked(1);
  expect(await records.contests()).toHaveLength(1);
  expect(await records.standings()).toEqual(arena.contest.standings);
  const sent = arena.submissionsIn(1);
  expect(sent.at(-1).submittedAt).toBeGreaterThan(restartedAt);
  expect(sent.at(-1).score).toBeGreaterThan(40);
  await expect.poll(() => storedPlans(records)).toEqual(sent.map(({ submittedAt, plan }) => [submittedAt, plan]));
});

test.each(["SIGINT", "SIGTERM"])("on %s in mid-game, it sends its best plan, stores it, and exits", async (signal) => {
  const records = openRecords();
  // At this speed the bot holds its first plans back for over a minute, so only the stop makes it send one.
  const arena = await serveArena({ games: 1, speed: 0.005, countdown: -8000 / 0.005 });
  const plan = plansFor(SUITES.standard[0].game, "stop-and-go").at(-1).plan;
  const mark = scratch("printed");
  const bot = launchBot(arena, records, {}, `cmd:echo '${JSON.stringify(plan)}'; sleep 1; echo >> ${mark}; sleep 600`);
  await expect.poll(() => existsSync(mark) && records.game(1)).toBeTruthy();
  expect(await bot.stop(signal)).toMatchObject({ code: 0, stdout: "" });

  const { submissions } = await records.game(1);
  expect(arena.submissionsIn(1).at(-1).plan).toBe(plan.join(" "));
  expect(submissions.at(-1)).toMatchObject({ plan: plan.map(String), answer: "accepted" });
  expect(await records.db.incident.findFirst({ where: { kind: "stop" } })).toMatchObject({
    message: expect.stringContaining(signal),
  });
});
