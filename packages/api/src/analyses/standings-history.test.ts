import { createContest, insertResults } from "@slalom/db";
import { computeStandings } from "@slalom/sim";
import { openRecords } from "@slalom/testing/records";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readRace, sampleGameIds } from "./standings-history";

test("the race has the standings after each game", async () => {
  const { db } = openRecords();
  const players = [..."abcd"];
  const games = fc.array(fc.shuffledSubarray(players), { minLength: 1, maxLength: 40, size: "max" });
  await fc.assert(
    fc.asyncProperty(games, async (orders) => {
      const results = orders.flatMap((order, i) =>
        order.map((player, j) => ({ gameId: i + 1, player, rank: j + 1, score: 1 })),
      );
      const { id } = await createContest(db, { name: "test", source: "imported", createdAt: 1 });
      await db.game.createMany({ data: orders.map((_, i) => ({ contestId: id, id: i + 1 })) });
      await insertResults(
        db,
        id,
        orders.map((_, i) => ({ id: i + 1, results: results.filter(({ gameId }) => gameId === i + 1) })),
      );
      const race = await readRace(db, id, players, sampleGameIds(1, orders.length));
      for (const i of orders.keys()) {
        const standings = computeStandings(results.filter(({ gameId }) => gameId <= i + 1));
        const find = (player) => standings.find((each) => each.player === player) ?? { place: 0, total: 0n };
        const lead = Number(standings[0]?.total ?? 1);
        expect(race.leaderLogs[i]).toBeCloseTo(Math.log10(lead), 9);
        for (const { player, places } of race.series) expect(places[i]).toBe(find(player).place);
        for (const { player, shares } of race.series)
          expect(shares[i]).toBeCloseTo(Number(find(player).total) / lead, 6);
      }
      expect(race.series).toHaveLength(new Set(orders.flat()).size);
    }),
    { numRuns: 30 },
  );
});

test("a chart of the longest contest has about a thousand points, and ends with its last game", () => {
  const ids = sampleGameIds(1, 299_999);
  expect([ids.length, ids[0], ids.at(-1)]).toEqual([1000, 300, 299_999]);
});
