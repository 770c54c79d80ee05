import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createContest, insertResults, saveGame, saveSubmission } from "@slalom/db";
import { contestData } from "@slalom/testing/optional-parts";
import { openRecords } from "@slalom/testing/records";
import { IN_STEP_2, IN_STEP_6, NEVER, TIE_TARGETS } from "@slalom/testing/tied-plans";
import { expect, test } from "vitest";
import { appRouter } from "./app-router";
import { fromColumns } from "./columns";
import { computeDebrief, findOutcome, weighByRankPoints } from "./debrief";
import { describeFailure } from "./describe-failure";
import { openServices } from "./services";

const contestId = 1;

/** The routers, on a database with one imported contest. */
async function openApi(results, player = "us") {
  const { db, file } = openRecords();
  const services = openServices(db, file);
  await createContest(db, { name: "test", source: "imported", createdAt: 1, player });
  const ids = [...new Set(results.map(({ gameId }) => gameId))];
  await db.game.createMany({ data: ids.map((id) => ({ contestId, id, isRanked: true })) });
  await insertResults(
    db,
    contestId,
    ids.map((id) => ({ id, results: results.filter(({ gameId }) => gameId === id) })),
  );
  return { db, api: appRouter.createCaller({ ...services, role: "team" }) };
}

const readPlaces = async ({ api }) =>
  (await api.standings.placeCurve({ contestId })).curve.map(({ extraScore, place }) => `+${extraScore}: ${place}`);

/** Each game is written as "a12 us10": players with their scores, by rank. */
const parseGames = (...games) =>
  games.flatMap((game, i) =>
    game.split(" ").map((entry, j) => {
      const [, player, score] = /(\D+)(\d+)/.exec(entry);
      return { gameId: i + 1, rank: j + 1, player, score: Number(score) };
    }),
  );

test("only a server's latest run and a short table have games left", async () => {
  const { db, api } = await openApi(parseGames("a1"));
  for (const source of ["simulated", "live", "live"]) {
    const { id } = await createContest(db, { name: source, source, server: "s", createdAt: 1 });
    await db.game.create({ data: { contestId: id, id: 9 } });
  }
  expect((await api.contests.all()).map(({ endsAt }) => endsAt)).toEqual([720, 9, 9, 720]);
});

test("a new tie counts at its expected value, and those whom we pass drop a rank", async () => {
  // In wins, a has 2 and we have 1.5. A tie in both games gives each 1.75, and a is ahead by its last rank.
  const level = await openApi(parseGames("a11 us10", "a11 us10"));
  expect(await readPlaces(level)).toEqual(["+0: 2", "+2: 1"]);
  // Passing a in one game and drawing level in the other is enough.
  expect(await readPlaces(await openApi(parseGames("a10 us10", "a11 us10")))).toEqual(["+0: 2", "+1: 1"]);
});

test("the curve of a range starts from our place after the range's last game", async () => {
  const { api } = await openApi(parseGames("a12 b11 us10", "a12 b11 us10", "us9", "us9"));
  expect((await api.standings.placeCurve({ contestId })).curve).toEqual([]);
  const { gameId, curve } = await api.standings.placeCurve({ contestId, from: 1, to: 2 });
  expect([gameId, curve[0].place, curve.at(-1)]).toEqual([2, 3, { extraScore: 3, place: 1 }]);
});

test("the curve of place against extra score ends at first place, or where more score changes nothing", async () => {
  expect(await readPlaces(await openApi(parseGames("a14 b11 us10", "a14 b12 us10", "a13 b11 us10")))).toEqual([
    "+0: 3",
    "+2: 2",
    "+4: 1",
  ]);
  expect(await readPlaces(await openApi(parseGames("a11 us10", "a5")))).toEqual(["+0: 2"]);
});

test("the curve has the least extra score for each place, however far behind we are", async () => {
  const { api } = await openApi(parseGames("a97 b66 us10"));
  const { curve } = await api.standings.placeCurve({ contestId });
  expect([2, 1].map((wanted) => curve.find(({ place }) => place === wanted).extraScore)).toEqual([57, 88]);
  expect(curve.at(-1).extraScore).toBe(88);
});

test("the debrief splits all that we did not win into missed games, lost ties and lower scores", async () => {
  const { api } = await openApi(parseGames("a12 b10 us10", "a9", "a9", "us9 a9", "a9 us9", "us9 a8"));
  const games = fromColumns(await api.games.columns({ contestId }));
  expect(games.map(findOutcome).join(" ")).toBe("lost-on-score missed missed won-on-tie lost-on-tie won-on-score");
  expect(games.map(({ tiesLost }) => tiesLost)).toEqual([1, 0, 0, 0, 1, 0]);
  expect(computeDebrief(games, weighByRankPoints(6))).toMatchObject({
    onOffer: 6,
    lost: { missed: 2, ties: 3 / 16 + 1 / 4, scores: 1 / 4 },
    worstStreak: { from: 2, to: 3, cost: 2 },
    costliest: [2, 3, 1, 5].map((gameId) => ({ gameId })),
  });
});

test("Live has the plan that counts so far, although an early plan's stored score is from before the reveal", async () => {
  const { db, api } = await openApi([]);
  const key = { contestId, gameId: 1 };
  await saveGame(db, key, { targets: TIE_TARGETS, isRevealed: true });
  const send = (sentTime, plan, score, answer) =>
    saveSubmission(db, key, { id: `${sentTime}`, sentTime, plan, score, answer, isRevealed: sentTime > 8000 });
  await send(1000, IN_STEP_6, 0, "accepted");
  await send(9000, NEVER, 0, "accepted");
  await send(9500, IN_STEP_2, 1, "pending");
  expect((await api.live.game({ contestId })).plan).toEqual(IN_STEP_6);
});

test.each([
  [{ gameId: 1, note: "x".repeat(10_001) }, "The note must have at most 10,000 characters."],
  [{ gameId: -1, note: "" }, "The game id must be at least 0."],
  [{ gameId: 1.5, note: "" }, "The game id is not valid."],
  [{ gameId: 9, note: "" }, "There is no game 9 among this contest's stored games."],
])("a refusal is a sentence: %#", async (input, sentence) => {
  const { api } = await openApi(parseGames("us1"));
  const error = await api.games.saveNote({ contestId, ...input }).catch((refusal) => refusal);
  expect(describeFailure(error.cause ?? error)).toBe(sentence);
});

test.skipIf(!contestData)("the real contest: the champion's debrief, and what gobi needed", async () => {
  const lines = readFileSync(join(contestData, "ranking.tsv"), "utf8").trim().split(/\r?\n/).slice(1);
  const results = lines
    .map((line) => line.split("\t"))
    .map(([gameId, rank, player, score]) => ({ gameId: +gameId, rank: +rank, player, score: +score }));
  const { api } = await openApi(results, "besukohu");
  const { worstStreak } = computeDebrief(fromColumns(await api.games.columns({ contestId })), weighByRankPoints(719));
  expect(worstStreak).toEqual({ from: 692, to: 696, cost: 5 });

  await api.contests.choosePlayer({ contestId, player: "gobi" });
  expect(await readPlaces({ api })).toEqual(expect.arrayContaining(["+2: 4", "+3: 3", "+7: 1"]));
});
