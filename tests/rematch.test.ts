import { summariseRematch } from "@slalom/experiments/statistics";
import { computeStandings, rankPoints } from "@slalom/sim";
import { openRecords } from "@slalom/testing/records";
import { saved } from "@slalom/testing/saved-file";
import { scratch } from "@slalom/testing/scratch";
import { IN_STEP_2, IN_STEP_6, NEVER } from "@slalom/testing/tied-plans";
import fc from "fast-check";
import { expect, test } from "vitest";
import { json, output, slalom } from "./support/in-process";
import { storeContest } from "./support/stored-contests";

const playing = (plan) => `cmd:cat ${saved(plan.join("\n"))}`;

const GAMES = [
  { ranking: { ada: 1, bo: 0, us: 0 }, ours: [NEVER], rivals: { ada: IN_STEP_6 } },
  { ranking: { us: 1, ada: 1, bo: 0 }, ours: [IN_STEP_2], rivals: { ada: IN_STEP_2 } },
  { ranking: { ada: 1, bo: 0, us: 0 }, ours: [NEVER] },
  { ranking: { ada: 4, bo: 1, us: 1 }, ours: [IN_STEP_6], rivals: { bo: IN_STEP_6 } },
  { ranking: { ada: 1, bo: 0 }, rivals: { ada: IN_STEP_6 } },
];

async function storeGames(games = GAMES, contest = {}) {
  const file = scratch("slalom.db");
  await storeContest(file, games, contest);
  return ["--db", file];
}

test("each new plan is ranked against the rivals' plans, with a range where a tie's plan is not stored", async () => {
  const db = await storeGames();
  const result = await json(["rematch", playing(IN_STEP_2), "--contest", 1, "--json", ...db]);
  expect(result.games).toMatchObject([
    { gameId: 1, score: 1, rank: 1, bestRank: 1, playedScore: 0, playedRank: 3, change: "now won" },
    { gameId: 2, score: 1, rank: 1, bestRank: 1, playedScore: 1, playedRank: 1, change: "same" },
    { gameId: 3, score: 1, rank: 2, bestRank: 1, playedScore: 0, playedRank: 3, change: "may be won" },
    { gameId: 4, score: 1, rank: 2, bestRank: 2, playedScore: 1, playedRank: 3, change: "better" },
    { gameId: 5, score: 1, rank: 1, bestRank: 1, playedScore: null, playedRank: null, change: "now won" },
  ]);
  const [first, second, third] = [1, 2, 3].map((rank) => rankPoints(rank, 1));
  expect(result).toMatchObject({
    kind: "rematch",
    turnedIntoWins: [2, 3],
    turnedIntoLosses: [0, 0],
    rankPointsGained: [`${2n * first + 2n * second - 3n * third}`, `${3n * first + second - 3n * third}`],
    playedPlace: 3,
    place: [1, 1],
  });

  await output(["contests", "delete", 1, "--yes", ...db]);
  const rows = await json(["runs", "export", 1, "--format", "json", ...db]);
  expect(rows[2]).toMatchObject({ game: "game-3", rank: 2, best_rank: 1, played_score: 0, played_rank: 3 });
  const report = await output(["runs", 1, ...db]);
  expect(report).toMatch(/^game-3 +0 +3 +1 +1 to 2 +1 +may be won$/m);
  expect(report).toMatch(
    /2 to 3 turned into wins and 0 into losses[\s\S]*would be 1\. It is 3[\s\S]*fetch --contest 1/,
  );
});

test("a worse planner turns wins into losses, and a crash earns nothing", async () => {
  const db = await storeGames();
  expect((await json(["rematch", playing(IN_STEP_6), "--json", ...db])).games[1]).toMatchObject({
    rank: 2,
    change: "now lost",
  });
  const { code, stdout } = await slalom(["rematch", "cmd:cat >&2; exit 1", "--json", ...db]);
  expect(JSON.parse(stdout).faults[4].detail).toContain('"game_id":5');
  expect([code, JSON.parse(stdout)]).toMatchObject([
    1,
    { turnedIntoLosses: [1, 1], games: Array(5).fill({ rank: null }) },
  ]);
});

test("--lost and --last choose the games of every command, with the seeds that they had", async () => {
  const db = await storeGames();
  const { db: store } = openRecords(db[1]);
  // The running game has targets, and no results yet.
  const { targets } = await store.game.findFirst();
  await store.game.create({ data: { contestId: 1, id: 6, targets, isRevealed: true } });
  const listIds = async (...flags) =>
    (await json(["rematch", "sample", "--threads", 1, "--jobs", 1, ...flags, "--json", ...db])).games.map(
      ({ gameId }) => gameId,
    );
  expect([await listIds("--lost"), await listIds("--last", 2), await listIds("--lost", "--last", 2)]).toEqual([
    [1, 3, 4],
    [4, 5],
    [3, 4],
  ]);

  const { faults } = await json([
    "compare",
    "sample",
    "cmd:exit 1",
    "--contest",
    1,
    "--lost",
    "--last",
    2,
    "--json",
    ...db,
  ]);
  expect(faults).toMatchObject([
    { game: "game-3", seed: 1 },
    { game: "game-4", seed: 1 },
  ]);
});

test.each([
  [[GAMES[1]], {}, "contest 1 has no lost game"],
  [GAMES, { player: null }, "does not say which player is ours"],
])("a rematch that has nothing to answer is refused", async (games, contest, cause) => {
  const ending = await slalom(["rematch", "sample", "--lost", ...(await storeGames(games, contest))]);
  expect(ending).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
});

test("a shared first rank that a rematch leaves as it was moves nobody", () => {
  const results = ["ada", "us"].map((player) => ({ player, gameId: 2, rank: 1, score: 1, pointSteps: [2] }));
  // Ada leads by less than the step from the first rank to the second.
  const earlier = ["ada", "us"].map((player, i) => ({ player, gameId: 1, rank: 5 + i }));
  const standings = computeStandings([...earlier, ...results]);
  const { details } = summariseRematch({
    settings: {},
    contest: { id: 1, player: "us", standings },
    games: [{ played: { ...results[1], rivals: [results[0]] }, trials: [results[1]] }],
  });
  expect(details).toMatchObject({ playedPlace: 2, place: [2, 2] });
  expect(details.rankPointsGained).toEqual(["0", "0"]);
});

test("the true rank and place lie within the ranges, whichever plans are stored", () => {
  const plan = fc
    .array(fc.integer({ min: 1, max: 3 }), { maxLength: 2 })
    .map((steps) => ({ score: steps.length, pointSteps: steps.sort() }));
  const entry = fc.record({ plan, isStored: fc.boolean() });
  const game = fc.record({ entries: fc.array(entry, { minLength: 4, maxLength: 4 }), next: plan });
  // Our plan is the first to be sent, so it wins a full tie.
  const sortKey = ({ score, pointSteps }) => `${9 - score}${pointSteps.toReversed().join("")}`;
  const rank = (entries, gameId) =>
    entries
      .map((each, i) => ({ ...each, gameId, player: i === 0 ? "us" : `rival ${i}` }))
      .sort((a, b) => sortKey(a.plan).localeCompare(sortKey(b.plan)))
      .map((each, i) => ({ ...each, rank: i + 1 }));
  fc.assert(
    fc.property(fc.array(game, { minLength: 1, maxLength: 4 }), (games) => {
      const before = games.map(({ entries }, i) => rank(entries, 29 + i));
      const after = games.map(({ entries, next }, i) => rank(entries.with(0, { plan: next }), 29 + i));
      const summary = summariseRematch({
        settings: {},
        contest: { id: 1, player: "us", standings: computeStandings(before.flat()) },
        games: before.map((results, i) => {
          const known = results.map(({ plan, isStored, ...rest }) => ({
            ...rest,
            score: plan.score,
            pointSteps: isStored ? plan.pointSteps : undefined,
          }));
          const played = {
            ...known.find(({ player }) => player === "us"),
            rivals: known.filter(({ player }) => player !== "us"),
          };
          return { played, trials: [games[i].next] };
        }),
      });
      const isUs = ({ player }) => player === "us";
      const isWithin = (value, [low, high]) => low <= value && value <= high;
      expect(summary.games.every((each, i) => isWithin(after[i].find(isUs).rank, [each.bestRank, each.rank]))).toBe(
        true,
      );
      expect(isWithin(computeStandings(after.flat()).find(isUs).place, summary.details.place)).toBe(true);
    }),
    { seed: 1, numRuns: 500 },
  );
});
