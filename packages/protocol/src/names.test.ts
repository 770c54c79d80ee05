import fc from "fast-check";
import { expect, test } from "vitest";
import { GameClient, repairNames } from ".";

test("repaired names are well-formed and stay distinct, and a well-formed name never changes", () => {
  const name = fc.string({ unit: fc.constantFrom("a", "\0", "\ud83d", "\ude00", "\ufffd", " (2)"), maxLength: 3 });
  fc.assert(
    fc.property(fc.uniqueArray(name), (names) => {
      const repaired = names.map(repairNames(names));
      expect(new Set(repaired).size).toBe(names.length);
      expect(names.map(repairNames(names.toReversed()))).toEqual(repaired);
      for (const [i, each] of repaired.entries()) {
        expect(each.isWellFormed()).toBe(true);
        if (names[i].isWellFormed()) expect(each).toBe(names[i]);
      }
    }),
  );
});

test("names from the server are repaired", async () => {
  const ranking = ["a\ud83d", "a\ud83c", "b"].map((user_id, i) => ({ user_id, rank: i + 1, score: 1, point: "1" }));
  const fetch = async () => Response.json({ game_id: 1, ranking, submit: [] });
  const client = new GameClient({ server: "http://game.example", token: "t", fetch });
  for (const { body } of [await client.ranking(), await client.game(1)])
    expect(body.ranking.map((row) => row.user_id)).toEqual(["a\ufffd (2)", "a\ufffd", "b"]);
});
