import { createContest, saveGame, saveGameResult } from "@slalom/db";
import { CallError } from "@slalom/protocol";
import { openRecords } from "@slalom/testing/records";
import { expect, test } from "vitest";
import { judgeSameRun } from "../connection/same-run";
import { hasHistory } from "./choose-contest";
import { fetchPlans } from "./fetch-plans";

const required = [{ x: "1", y: "2" }];
test.each([
  ["the same game", 5, 100_000, required, "yes"],
  ["the next game", 6, 120_000, required, "yes"],
  ["the next game of a server that catches up", 6, 118_070, required, "yes"],
  ["a game long after", 105, 2_100_000, required, "likely"],
  ["a lower id", 1, 120_000, required, "no"],
  ["the same id with other targets", 5, 100_000, [{ x: "2", y: "2" }], "no"],
  ["the same id and targets, later", 5, 300_000, required, "unlikely"],
  ["a higher id, too late", 6, 300_000, required, "unlikely"],
  ["the next game of an arena whose speed is not yet known", 6, 102_000, required, "likely"],
  ["a far higher id, too early", 2001, 120_000, required, "unlikely"],
  ["the same game, over", 5, undefined, required, "likely"],
  ["a later game that has just ended", 7, undefined, required, "likely"],
  ["a later game that should have ended long ago", 6, undefined, required, "unlikely"],
])("is %s in the same run?", (_, gameId, deadline, seen, verdict) => {
  const last = { gameId: 5, deadline: { wall: 100_000 }, targets: { required } };
  const next = { gameId, deadline: deadline && { wall: deadline }, targets: { required: seen } };
  expect(judgeSameRun(last, next, 1, 141_000)).toBe(verdict);
});

test.each([
  [300, "yes"],
  [500, "likely"],
  [-600, "likely"],
  [3100, "unlikely"],
])("at 25 times the speed, is a next game that seems %i ms late in the same run?", (lateness, verdict) => {
  const [last, next] = [0, 1].map((i) => ({
    gameId: 5 + i,
    deadline: { monotonic: i * (800 + lateness) },
    targets: null,
  }));
  expect(judgeSameRun(last, next, 1 / 25)).toBe(verdict);
});

test("a history is ours if it has our latest game at the same start", async () => {
  const { db } = openRecords();
  const { id: contestId } = await createContest(db, { name: "test", source: "live", createdAt: 1 });
  const isOurs = (start_at) => hasHistory(db, contestId, { history: [{ game_id: 4, start_at }] });
  await saveGame(db, { contestId, gameId: 5 }, {});
  expect(await isOurs(80)).toBeUndefined();
  await saveGame(db, { contestId, gameId: 4 }, { startAt: 80 });
  expect([await isOurs(80), await isOurs(81)]).toEqual([true, false]);
});

test.each([
  ["gives up", "rejected", 404, true],
  ["asks again later", "invalid-token", 404, false],
  ["asks again later", "server", 502, false],
])("the recorder %s for a rival's plan that gets the answer %s, %i", async (_, code, status, isDone) => {
  const { db } = openRecords();
  const { id: contestId } = await createContest(db, { name: "test", source: "live", createdAt: 1 });
  const results = [{ player: "a/b", rank: 1, score: 1 }];
  await saveGameResult(db, { contestId, gameId: 1 }, { results, receipts: [] });
  const server = { ask: async () => new CallError(code, "", status) };
  expect(await fetchPlans({ contestId, db, server, signal: new AbortController().signal }, 1)).toBe(isDone);
});
