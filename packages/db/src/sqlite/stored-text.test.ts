import { copyFileSync } from "node:fs";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createContest, findGame, isDamageError, listResults, saveGame, saveGameResult } from "..";
import { withConnection } from "./connection";

const CONTEST = { name: "test", source: "live", createdAt: 1 };

test("any text can be stored and read back, with only halves of surrogate pairs replaced", async () => {
  const { db } = openRecords();
  const text = fc.string({ unit: fc.constantFrom("a", "\0", "\ud83d", "\ude00", "\ufffd", "\ufeff", "한", "'") });
  await fc.assert(
    fc.asyncProperty(text, async (player) => {
      const { id, player: returned } = await createContest(db, { ...CONTEST, player });
      const [{ viaJson }] = await db.$queryRaw`SELECT ${JSON.stringify(player)} ->> '$' AS viaJson`;
      const read = await db.contest.findUnique({ where: { id } });
      expect([returned, read.player, viaJson]).toEqual(Array(3).fill(player.toWellFormed()));
    }),
    { numRuns: 40 },
  );
});

test("bytes that are not UTF-8 are read, in the order that the query asks for", async () => {
  const { db } = openRecords();
  await fc.assert(
    fc.asyncProperty(fc.uint8Array(), async (bytes) => {
      const hex = Buffer.from(bytes).toString("hex");
      const rows = await db.$queryRaw`
        SELECT value || CAST(unhex(${hex}) AS TEXT) AS text FROM json_each('["b", "c", "a"]') ORDER BY value DESC`;
      expect(rows.map(({ text }) => text.isWellFormed() && text[0])).toEqual(["c", "b", "a"]);
    }),
    { numRuns: 40 },
  );
});

test("names that differ only after a NUL are different players", async () => {
  const { db, standings } = openRecords();
  await createContest(db, CONTEST);
  const results = ["a\0b", "a\0c", "a"].map((player, i) => ({ player, rank: i + 1, score: 1 }));
  await saveGameResult(db, { contestId: 1, gameId: 1 }, { results, receipts: [] });
  expect((await standings()).map(({ player }) => player)).toEqual(["a\0b", "a\0c", "a"]);
  expect(await listResults(db, 1, { player: "a\0c" })).toMatchObject([{ rank: 2 }]);
});

test("names that an earlier release stored with half a surrogate pair are repaired, and stay apart", async () => {
  const file = scratch("slalom.db");
  copyFileSync("fixtures/first-release/slalom.db", file);
  withConnection(file, (sqlite) =>
    sqlite.exec(`
      INSERT INTO Contest (id, name, source, createdAt) VALUES (9, 'halves', 'live', 1);
      INSERT INTO Game (contestId, id, isRanked) VALUES (9, 1, 1);
      INSERT INTO Result (contestId, gameId, player, rank, score, total)
      SELECT 9, 1, value, key + 1, 1, 0 FROM json_each('${JSON.stringify(["天\ud83c", "天\ud83d", "b"])}')`),
  );
  const { db, standings } = openRecords(file);
  expect((await standings(9)).map(({ player }) => player)).toEqual(["天\ufffd", "天\ufffd (2)", "b"]);
  expect(await listResults(db, 9, { player: "天\ufffd (2)" })).toMatchObject([{ rank: 2 }]);
});

test.each([
  ['{"required": [', "the stored text of a game's targets is not JSON"],
  ['{"checkpoint_size": "1", "required": [{"x": "1"}], "optional": []}', "has the wrong shape, at required.0.y"],
])("stored JSON such as %s counts as damage", async (targets, message) => {
  const { db } = openRecords();
  await createContest(db, CONTEST);
  await saveGame(db, { contestId: 1, gameId: 1 }, {});
  await db.game.updateMany({ data: { targets } });
  const error = await findGame(db, 1, 1).catch((thrown) => thrown);
  expect([isDamageError(error), error.message]).toEqual([true, expect.stringContaining(message)]);
});
