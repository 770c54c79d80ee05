import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createContest, insertResults } from "@slalom/db";
import { rankPoints } from "@slalom/sim";
import { contestData } from "@slalom/testing/optional-parts";
import { openRecords } from "@slalom/testing/records";
import { expect, onTestFinished, test } from "vitest";
import { appRouter, listQueriesByChange } from "./app-router";
import { fromColumns } from "./columns";
import { computeDebrief, findOutcome, weighByRankPoints } from "./debrief";
import { openServices } from "./services";

const contestId = 1;

/** The routers, on a database with one imported contest. */
async function openApi(results, player = "us") {
  const { db, file } = openRecords();
  const services = openServices(db, file);
  onTestFinished(() => services.changes.close());
  await createContest(db, { name: "test", source: "imported", createdAt: 1, player });
  const ids = [...new Set(results.map(({ gameId }) => gameId))];
  await db.game.createMany({ data: ids.map((id) => ({ contestId, id, isRanked: true })) });
  await insertResults(db, contestId, results);
  return { db, api: appRouter.createCaller({ ...services, role: "team" }) };
}

/** Each game is written as "a12 us10": players with their scores, by rank. */
const parseGames = (...games) =>
  games.flatMap((game, i) =>
    game.split(" ").map((entry, j) => {
      const [, player, score] = /(\D+)(\d+)/.exec(entry);
      return { gameId: i + 1, rank: j + 1, player, score: Number(score) };
    }),
  );

test("every query names what it depends on, and is listed under that", () => {
  const queries = Object.entries(appRouter._def.procedures).filter(([, { _def }]) => _def.type === "query");
  const listed = Object.values(listQueriesByChange()).flat();
  expect(queries.map(([path]) => path).filter((path) => !listed.includes(path))).toEqual([
    "live.versions",
    "playground.generate",
    "session",
  ]);
  expect(listQueriesByChange()).toMatchObject({
    live: expect.arrayContaining(["live.health"]),
    history: expect.arrayContaining(["standings.placeCurve"]),
  });
});

test("only a server's latest run and a short table have games left", async () => {
  const { db, api } = await openApi(parseGames("a1"));
  for (const source of ["simulated", "live", "live"]) {
    const { id } = await createContest(db, { name: source, source, server: "s", createdAt: 1 });
    await db.game.create({ data: { contestId: id, id: 9 } });
  }
  expect((await api.contests.all()).map(({ endsAt }) => endsAt)).toEqual([720, 9, 9, 720]);
});

test("each what-if moves down those whom we pass, and a new tie counts at its expected value", async () => {
  const { api } = await openApi(parseGames("a12 b10 c10 us10", "b11 us10 a3", "a9 b8"));
  const gain = rankPoints(2, 1) - rankPoints(4, 1);
  expect(await api.standings.whatIf({ contestId })).toEqual({
    everyTieWon: { place: 3, gain, games: 1 },
    oneMorePoint: { place: 3, gain: gain + (rankPoints(1, 2) - rankPoints(2, 2)) / 2n, games: 2 },
    noMissedGames: { place: 3, gain: rankPoints(3, 3), games: 1 },
  });
});

test("the curve of place against extra score ends at first place, or where more score changes nothing", async () => {
  const readPlaces = async (...games) =>
    (await (await openApi(parseGames(...games))).api.standings.placeCurve({ contestId })).map(({ place }) => place);
  expect(await readPlaces("a14 b11 us10", "a14 b12 us10", "a13 b11 us10")).toEqual([3, 3, 2, 2, 1]);
  expect(await readPlaces("a11 us10", "a5")).toEqual([2, 2, 2]);
});

test("the curve has the least extra score for each place, however far behind we are", async () => {
  const { api } = await openApi(parseGames("a97 b66 us10"));
  const curve = await api.standings.placeCurve({ contestId });
  expect([2, 1].map((wanted) => curve.find(({ place }) => place === wanted).extraScore)).toEqual([57, 88]);
  expect(curve.at(-1).extraScore).toBe(88);
});

test("the debrief splits all that we did not win into missed games, lost ties and lower scores", async () => {
  const { api } = await openApi(parseGames("a12 b10 us10", "a9", "a9", "us9 a9", "a9 us9", "us9 a8"));
  const games = fromColumns(await api.games.columns({ contestId }));
  expect(games).toEqual(await api.games.all({ contestId }));
  expect(games.map(findOutcome).join(" ")).toBe("lost-on-score missed missed won-on-tie lost-on-tie won-on-score");
  expect(games.map(({ tiesLost }) => tiesLost)).toEqual([1, 0, 0, 0, 1, 0]);
  expect(computeDebrief(games, weighByRankPoints(6))).toMatchObject({
    onOffer: 6,
    lost: { missed: 2, ties: 3 / 16 + 1 / 4, scores: 1 / 4 },
    headline: { cause: "missed", cost: 2, run: { from: 2, to: 3 } },
    costliest: [2, 3, 1, 5].map((gameId) => ({ gameId })),
  });
});

test("a game's summary that cannot be read is reported as damage", async () => {
  const { db, api } = await openApi(parseGames("us1"));
  await db.$executeRaw`UPDATE Result SET score = 'many'`;
  await expect(api.games.all({ contestId })).rejects.toThrow(/a contest's games has the wrong shape/);
});

test("the team may choose a built-in planner with settings, and never a program", async () => {
  const { api } = await openApi([]);
  await api.live.order({ planner: "beam" });
  expect((await api.live.bot()).orders.planner).toBe("beam");
  await expect(api.live.order({ planner: "cmd:true" })).rejects.toMatchObject({ code: "BAD_REQUEST" });
});

test.skipIf(!contestData)("the real contest: the champion's debrief, and what gobi needed", async () => {
  const lines = readFileSync(join(contestData, "ranking.tsv"), "utf8").trim().split(/\r?\n/).slice(1);
  const results = lines
    .map((line) => line.split("\t"))
    .map(([gameId, rank, player, score]) => ({ gameId: +gameId, rank: +rank, player, score: +score }));
  const { api } = await openApi(results, "besukohu");
  const { headline } = computeDebrief(await api.games.all({ contestId }), weighByRankPoints(719));
  expect(headline).toEqual({ cause: "missed", cost: 5, run: { from: 692, to: 696 } });

  await api.contests.choosePlayer({ contestId, player: "gobi" });
  const places = (await api.standings.placeCurve({ contestId })).map(({ place }) => place);
  expect([4, 3, 1].map((place) => places.indexOf(place))).toEqual([2, 3, 7]);
});
