import { createContest, saveGameResult } from "@slalom/db";
import { evaluate, parseGame } from "@slalom/sim";
import { slalom } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { expect, test } from "vitest";
import { makeCountingRun, serveArena, TOKEN } from "./support/arena";

test("fetch stores every missing plan with the targets, and nothing from another run of the server", async () => {
  const run = makeCountingRun(undefined, { only: "stop-and-go" });
  const arena = await serveArena({ speed: 50, games: 720, rivals: 5, countdown: 0, run });
  // A busy machine may keep rivals out of any one game.
  const findFullGame = () =>
    Array.from({ length: 720 }, (_, i) => arena.contest.find(i + 1)).find((game) => game?.ranking?.length === 5);
  await expect.poll(findFullGame).toBeDefined();
  const { id: gameId, ranking } = findFullGame();
  // The arena goes on answering, with no further game to play.
  arena.contest.options.lastGameId = gameId;
  const results = ranking.map(({ player, score }, i) => ({ player, score, rank: i + 1 }));
  const { db, file, game } = openRecords();
  for (const change of [0, 1]) {
    const { id } = await createContest(db, { name: "x", source: "live", createdAt: change, timeScale: 0.02 });
    const stored = results.map((result) => ({ ...result, score: result.score + change }));
    await saveGameResult(db, { contestId: id, gameId }, { results: stored, receipts: [] });
  }
  const fetch = (...flags) => slalom(["fetch", ...flags, "--db", file], { env: { GAME_SERVER: arena.url, TOKEN } });

  expect((await fetch("--contest", 1, "--top", 2)).stdout).toBe("Fetched 2 plans for contest 1\n");
  expect((await fetch("--contest", 1)).stdout).toBe("Fetched 3 plans for contest 1\n");
  const { targets, rivalPlans } = await game(gameId);
  const scores = rivalPlans.map(({ player, plan }) => [player, evaluate(parseGame(targets), plan.map(Number)).score]);
  expect(Object.fromEntries(scores)).toEqual(Object.fromEntries(results.map(({ player, score }) => [player, score])));

  expect(await fetch("--contest", 2)).toMatchObject({ code: 2, stderr: expect.stringContaining("no longer has") });
  expect((await game(gameId, 2)).rivalPlans).toEqual([]);
});
