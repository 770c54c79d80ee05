import { createContest, insertResults, listContests, listGameSummaries, listResultsInReach } from "@slalom/db";
import { computeStandings, rankPoints } from "@slalom/sim";
import { SUITES } from "@slalom/testing/games";
import { openRecords } from "@slalom/testing/records";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { horizonOf, projectOutlook } from "../../../../packages/api/src/analyses/outlook";
import { readRace, readSeries, sampleGameIds } from "../../../../packages/api/src/analyses/standings-history";
import { whatIfs } from "../../../../packages/api/src/analyses/what-if";
import { Playground } from "../../../../packages/api/src/playground";
import { splitByPlanner, weightedMean } from "../lib/analytics";
import { compact, ordinal, readable, signed } from "../lib/format";
import { compareLaps } from "../lib/laps";
import { isKnownHost } from "./access";

const resultsOf = (ranks) =>
  [...ranks].flatMap(([player, list]) =>
    list.flatMap((rank, i) => (rank ? [{ gameId: i + 1, player, rank, score: 1 }] : [])),
  );

test("the series and the race have the standings after each game", async () => {
  const [{ db }, players] = [openRecords(), [..."abcd"]];
  const games = fc.array(fc.shuffledSubarray(players), { minLength: 1, maxLength: 40, size: "max" });
  await fc.assert(
    fc.asyncProperty(games, async (orders) => {
      const results = resultsOf(players.map((player) => [player, orders.map((order) => order.indexOf(player) + 1)]));
      const { id } = await createContest(db, { name: "test", source: "imported", createdAt: 1 });
      await db.game.createMany({ data: orders.map((_, i) => ({ contestId: id, id: i + 1 })) });
      await insertResults(db, id, results);
      const { series, leaderTotals } = await readSeries(db, id, players, orders.length);
      const race = await readRace(db, id, players, sampleGameIds(1, orders.length));
      for (const i of orders.keys()) {
        const standings = computeStandings(results.filter(({ gameId }) => gameId <= i + 1));
        const standingOf = (player) => standings.find((each) => each.player === player) ?? { place: 0, total: 0n };
        expect(leaderTotals[i]).toBe(Number(standings[0]?.total ?? 0));
        for (const { player, places } of [...series, ...race.series]) expect(places[i]).toBe(standingOf(player).place);
        for (const { player, shares } of race.series)
          expect(shares[i]).toBeCloseTo(Number(standingOf(player).total) / (leaderTotals[i] || 1), 6);
      }
      expect(series).toHaveLength(new Set(orders.flat()).size);
    }),
    { numRuns: 30 },
  );
});

test("a chart of the longest contest has about a thousand points, and ends with its last game", () => {
  const ids = sampleGameIds(1, 299_999);
  expect([ids.length, ids[0], ids.at(-1)]).toEqual([1000, 300, 299_999]);
});

function outlookAfter(gameId, us) {
  const ranks = new Map(
    [
      ["first", 1],
      ["second", 2],
      ["last", 40],
    ].map(([player, rank]) => [player, Array(gameId).fill(rank)]),
  );
  return projectOutlook(
    { gameId, standings: computeStandings(resultsOf(ranks)) },
    resultsOf(ranks)
      .filter((result) => result.gameId > gameId - 30)
      .sort((a, b) => a.gameId - b.gameId),
    us,
    horizonOf(gameId, gameId <= 720 ? 720 : null),
  );
}

test("the last 30 games are half the contest, and a steady leader is not yet safe", () => {
  const { pointsLeft, pointsPast, prospects, needed } = outlookAfter(690, "first");
  expect(pointsLeft).toBe(30n * 2n ** 53n);
  expect(Number(pointsPast) / Number(pointsLeft)).toBeCloseTo(1, 6);
  expect(prospects.map(({ canPass }) => canPass)).toEqual([false, true, true]);
  // Coming second from here on would give away a hair more than the lead.
  expect(needed).toEqual({ onForm: 1, forCertain: 1 });
});

test("an outlook never contradicts itself", () => {
  const players = [..."abcde"];
  const games = fc.array(fc.shuffledSubarray(players, { minLength: 1 }), { minLength: 1, maxLength: 40, size: "max" });
  const order = (rank) => (rank === "any" ? Infinity : rank === "none" ? 0 : rank);
  fc.assert(
    fc.property(games, fc.integer({ min: 1, max: 70 }), (orders, gamesLeft) => {
      const results = orders.flatMap((game, i) =>
        game.map((player, j) => ({ gameId: i + 1, player, rank: j + 1, score: 9 - j })),
      );
      const standings = { gameId: orders.length, standings: computeStandings(results) };
      const { ours, needed, prospects } = projectOutlook(standings, results, orders[0][0], orders.length + gamesLeft);
      for (const { place } of ours.chances) expect(place >= ours.places[0] && place <= ours.places[1]).toBe(true);
      expect(ours.chances.reduce((sum, { chance }) => sum + chance, 0)).toBeCloseTo(1, 9);
      expect(prospects.reduce((sum, { chanceOfFirst }) => sum + chanceOfFirst, 0)).toBeCloseTo(1, 9);
      expect(order(needed.onForm)).toBeGreaterThanOrEqual(order(needed.forCertain));
    }),
    { numRuns: 40 },
  );
});

test("after game 10 nothing is out of reach", () => {
  expect(outlookAfter(10, "last")).toMatchObject({
    needed: { onForm: 1 },
    ours: { places: [1, 3], next: { isInOurHands: true } },
  });
});

test("only a server's latest run and a short table have games left", async () => {
  const { db } = openRecords();
  for (const source of ["imported", "simulated", "live", "live"]) {
    const { id } = await createContest(db, { name: source, source, server: "s", createdAt: 1 });
    await db.game.create({ data: { contestId: id, id: 9 } });
  }
  expect((await listContests(db)).map(({ endsAt }) => endsAt)).toEqual([720, 9, 9, 720]);
});

test("each what-if moves down those whom we pass, and a tie lost at any rank counts", async () => {
  const { db } = openRecords();
  const { id } = await createContest(db, { name: "test", source: "imported", createdAt: 1 });
  const games = ["a12 b10 c10 us10", "b11 us10 a3", "a9 b8"];
  const results = games.flatMap((game, i) =>
    game.split(" ").map((entry, j) => ({
      gameId: i + 1,
      rank: j + 1,
      player: entry.replace(/\d+/, ""),
      score: Number(entry.replace(/\D+/, "")),
    })),
  );
  await db.game.createMany({ data: games.map((_, i) => ({ contestId: id, id: i + 1 })) });
  await insertResults(db, id, results);
  const gain = rankPoints(2, 1) - rankPoints(4, 1);
  expect(whatIfs(computeStandings(results), await listResultsInReach(db, id, "us", {}), "us")).toEqual({
    everyTieWon: { place: 3, gain, games: 1 },
    oneMorePoint: { place: 3, gain, games: 1 },
    noMissedGames: { place: 3, gain: rankPoints(3, 3), games: 1 },
  });
  expect((await listGameSummaries(db, { id, player: "us" })).map(({ tiesLost }) => tiesLost)).toEqual([2, 0, 0]);
});

test("near the end, the contest is settled either way", () => {
  expect(outlookAfter(715, "first")).toMatchObject({
    needed: { onForm: "any", forCertain: "any" },
    prospects: Array(3).fill({ canPass: false }),
  });
  expect(outlookAfter(715, "second").needed).toEqual({ onForm: "none", forCertain: "none" });
  expect(outlookAfter(720, "second")).toMatchObject({ gamesLeft: 0, needed: null });
});

test("past game 720 the outlook is for one more doubling, also where totals are too large for a double", () => {
  const { gamesLeft, needed, ours } = outlookAfter(31_020, "first");
  expect([gamesLeft, needed.forCertain, ours.places]).toEqual([30, 1, [1, 3]]);
});

test("large numbers can be read", () => {
  expect([readable(2n ** 10_030n), compact(999_900n * 10n ** 400n)]).toEqual(["2.14 × 10³⁰¹⁹", "1 × 10⁴⁰⁶"]);
  expect([5.4e17, 407350714492478661n, 999_600, 0].map(readable)).toEqual([
    "540 quadrillion",
    "407 quadrillion",
    "1 million",
    "0",
  ]);
  expect([compact(1073741824), ordinal(12), ordinal(23), signed(-0.001, 2), signed(-2)]).toEqual([
    "1.07B",
    "12th",
    "23rd",
    "0.00",
    "−2",
  ]);
});

test("a game weighs what its rank points do, and a new version starts a period", () => {
  const game = (gameId, rank, version) => ({
    gameId,
    rank,
    score: rank,
    isRanked: true,
    planner: rank && "raceline",
    version,
  });
  const games = [game(30, 2, "a"), game(31, null), game(32, 2, "a"), game(33, 9, "b")];
  expect(weightedMean([games[0], games[3]], ({ rank }) => rank)).toBeCloseTo((2 + 2 * 9) / 3, 9);
  expect(splitByPlanner(games).map(({ label, games }) => [label, games.length])).toEqual([
    ["raceline a", 2],
    ["raceline b", 1],
  ]);
});

test("a lap's loss is by stretch, with credit for optional points", () => {
  const lap = (...visits) => ({ start: 0, visits: visits.map(([kind, time]) => ({ kind, time })) });
  const ours = lap(["required", 3], ["optional", 5], ["required", 9]);
  expect(compareLaps(ours, lap(["required", 3.5], ["required", 6.5]), 2)).toEqual({
    total: 0.5,
    worst: { target: 1, steps: 1 },
  });
});

test("off loopback, addresses in numbers are known hosts, and strange names are not", () => {
  expect(
    ["192.0.2.7:3000", "team.example", "other.example"].map((host) => isKnownHost(host, "0.0.0.0", ["Team.example"])),
  ).toEqual([true, true, false]);
  expect(isKnownHost("192.0.2.7", "127.0.0.1", [])).toBe(false);
});

test("playground runs wait while the bot plans, take turns, and are refused past a full queue", async () => {
  const schedules = [{ startsIn: -1, endsIn: 50 }];
  const playground = new Playground(async () => schedules.shift());
  const [leave, states] = [new AbortController(), []];
  onTestFinished(() => playground.close());
  const task = { game: SUITES.standard[0].game, planner: "stop-and-go", milliseconds: 60_000 };
  const run = async (name) => {
    for await (const { state } of playground.run(task, leave.signal)) states.push(`${name} ${state}`);
  };
  const outcomes = await Promise.allSettled([..."abcdefghi"].map(run));
  expect(outcomes.at(-1).reason.message).toContain("8 runs are waiting");
  expect(states.filter((state) => !state.endsWith("queued")).slice(0, 5)).toEqual([
    "a yielding",
    "a running",
    "a plan",
    "a done",
    "b running",
  ]);
});
