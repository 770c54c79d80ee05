import { createContest, insertResults, saveGap } from "@slalom/db";
import { computeStandings } from "@slalom/sim";
import { openRecords } from "@slalom/testing/records";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readRace, sampleGameIds } from "./standings-history";

test("the race has the standings after each game, and none inside a gap", async () => {
  const { db } = openRecords();
  const everyone = [..."abcdefgh"];
  // The players are of unlike strength, so that most totals are far apart and few results have to be read.
  const game = fc
    .subarray(everyone, { minLength: 1 })
    .chain((order) => fc.constantFrom(order, order, order, order, order.toReversed()));
  const games = fc.array(game, { minLength: 1, maxLength: 130, size: "max" });
  const gap = fc.record({ from: fc.integer({ min: 1, max: 130 }), length: fc.nat(40) });
  const property = fc.asyncProperty(
    games,
    fc.subarray(everyone, { maxLength: 2 }),
    gap,
    async (orders, players, { from, length }) => {
      const all = orders.map((order, i) => ({
        id: i + 1,
        results: order.map((player, j) => ({ gameId: i + 1, player, rank: j + 1, score: 1 })),
      }));
      const missing = all.slice(from, -1).slice(0, length);
      const stored = all.filter((each) => !missing.includes(each));
      const { id: contestId } = await createContest(db, { name: "test", source: "imported", createdAt: 1 });
      await db.game.createMany({ data: stored.map(({ id }) => ({ contestId, id, isRanked: true })) });
      await insertResults(db, contestId, stored);
      const sums = computeStandings(missing.flatMap(({ results }) => results)).map(({ player, place, total }) => ({
        player,
        place,
        points: `${total}`,
      }));
      if (missing.length > 0)
        await saveGap(db, contestId, { firstGameId: missing[0].id, lastGameId: missing.at(-1).id, players: sums });

      const [shares, places] = await Promise.all(
        ["share", "place"].map((by) => readRace(db, { contestId, players, by }, sampleGameIds(1, all.length))),
      );
      expect(places.map(({ gameId }) => gameId)).toEqual(
        all.filter((each) => !missing.slice(0, -1).includes(each)).map(({ id }) => id),
      );
      const sparse = shares.filter(({ gameId }) => gameId % 30 === 0 || gameId % 47 === 0);
      expect(
        await readRace(
          db,
          { contestId, players, by: "share" },
          sparse.map(({ gameId }) => gameId),
        ),
      ).toEqual(sparse);
      const history = [[]];
      for (const { results } of all) history.push(computeStandings(results, history.at(-1)));
      for (const [i, { gameId, values }] of places.entries()) {
        const standings = history[gameId];
        const lead = Number(standings[0].total);
        const charted = players.map((player) => standings.find((each) => each.player === player));
        // A gap does not keep the last results, which order equal totals.
        const isTied = new Set(standings.map(({ total }) => total)).size < standings.length;
        if (!isTied || gameId <= from || missing.length === 0)
          expect(values).toEqual(charted.map((each) => each?.place ?? null));
        expect(shares[i].values).toEqual(
          charted.map((each) => (each ? expect.closeTo(Number(each.total) / lead, 6) : null)),
        );
        expect(shares[i].leaderLog).toBeCloseTo(Math.log10(lead), 9);
      }
    },
  );
  await fc.assert(property, { numRuns: 20 });
});

test("a chart of the longest contest has about a thousand points, and ends with its last game", () => {
  const ids = sampleGameIds(1, 299_999);
  expect([ids.length, ids[0], ids.at(-1)]).toEqual([1000, 300, 299_999]);
});
