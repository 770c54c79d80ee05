import { readFileSync } from "node:fs";
import { join } from "node:path";
import { computeStandings, placeTotals, rankPoints } from "@slalom/sim";
import { contestData } from "@slalom/testing/optional-parts";
import fc from "fast-check";
import { expect, test } from "vitest";
import { computeOutlook } from "./outlook";

/** Standings after game 29, from totals in sixteenths of a win. We are the first of `totals`. */
function makeTable(totals) {
  const entries = totals.map((total, i) => ({
    player: i === 0 ? "us" : `p${i}`,
    total: (BigInt(total) * rankPoints(1, 1)) / 16n,
    lastGameId: 29,
    lastRank: i + 1,
  }));
  return { gameId: 29, standings: placeTotals(entries) };
}

/** Every order of every group of the players. */
const listRankings = (players) => [
  [],
  ...players.flatMap((first) => listRankings(players.filter((each) => each !== first)).map((rest) => [first, ...rest])),
];

/** Every way in which the games after `gameId` can go: our rank in each, and the final standings. */
function listEndings(standings, gameId, endsAt, rankings = listRankings(standings.map(({ player }) => player))) {
  if (gameId === endsAt) return [{ ranks: [], standings }];
  return rankings.flatMap((ranking) => {
    const results = ranking.map((player, i) => ({ gameId: gameId + 1, player, rank: i + 1 }));
    return listEndings(computeStandings(results, standings), gameId + 1, endsAt, rankings).map((ending) => ({
      ...ending,
      ranks: [ranking.indexOf("us") + 1, ...ending.ranks],
    }));
  });
}

test.each([
  { gamesLeft: 1, players: 5, most: 24 },
  { gamesLeft: 2, players: 4, most: 70 },
])("with $gamesLeft games left, no ending contradicts the outlook", ({ gamesLeft, players, most }) => {
  const totals = fc.array(fc.nat(most), { minLength: players, maxLength: players });
  const property = fc.property(totals, (drawn) => {
    const table = makeTable(drawn);
    const { place, best, worst, next, safeRank } = computeOutlook(table, "us", 29 + gamesLeft);
    const endings = listEndings(table.standings, 29, 29 + gamesLeft);
    const findPlace = ({ standings }, name = "us") => standings.find(({ player }) => player === name).place;
    const places = endings.map((ending) => findPlace(ending));
    expect(Math.min(...places)).toBe(best);
    expect(Math.max(...places)).toBeLessThanOrEqual(worst);
    if (gamesLeft === 1) expect(Math.max(...places)).toBe(worst);

    const within = (limit) => endings.filter(({ ranks }) => ranks.every((rank) => rank > 0 && rank <= limit));
    if (place === 1) {
      const safe = safeRank === null ? endings : within(safeRank);
      expect(safe.every((ending) => findPlace(ending) === 1)).toBe(true);
    } else {
      const passed = within(1).map((ending) => findPlace(ending) < findPlace(ending, next.player));
      expect(next.passing).toBe(
        !passed.includes(false) ? "certain" : passed.includes(true) ? "possible" : "impossible",
      );
    }
  });
  fc.assert(property, { numRuns: gamesLeft === 1 ? 100 : 20, seed: 1 });
});

test("rivals cannot all win each game", () => {
  // Ten games left are worth 19 wins. Each rival needs 12 wins, and ranks 1 to 4 earn 19, 14.25, 10.7 and 8.
  const table = makeTable([16 * 12, ...Array(50).fill(0)]);
  expect(computeOutlook(table, "us", 39)).toMatchObject({ best: 1, worst: 5, pointsLeft: 19n * rankPoints(1, 1) });
});

test("a contest that is over has no outlook, and one with no known end looks ahead one doubling", () => {
  expect(computeOutlook(makeTable([1, 2]), "us", 29)).toBeNull();
  expect(computeOutlook(makeTable([1, 2]), "us", null)).toMatchObject({ horizon: 59, gamesLeft: 30 });
});

test.skipIf(!contestData)("in the real contest every final place is within its bounds, and gobi's are tight", () => {
  const lines = readFileSync(join(contestData, "ranking.tsv"), "utf8").trim().split(/\r?\n/).slice(1);
  const results = lines
    .map((line) => line.split("\t"))
    .map(([id, rank, player]) => ({ gameId: +id, rank: +rank, player }));
  const finalPlaces = new Map(computeStandings(results).map(({ player, place }) => [player, place]));
  for (const gameId of [690, 700, 710, 718]) {
    const table = { gameId, standings: computeStandings(results.filter((result) => result.gameId <= gameId)) };
    for (const { player } of table.standings) {
      const { best, worst } = computeOutlook(table, player, 719);
      expect(finalPlaces.get(player), `${player} after ${gameId}`).toSatisfy(
        (place) => best <= place && place <= worst,
      );
      if (player === "gobi" && gameId === 700) expect([best, worst]).toEqual([1, 10]);
    }
  }
});
