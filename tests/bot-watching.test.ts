import { parseGame } from "@slalom/sim";
import { plansFor } from "@slalom/testing/counting-solver";
import { expect, test } from "vitest";
import { VirtualContest } from "./support/virtual-contest";

test("a bot that watches stores all that the team's own bot plays, and calls none of its routes", async () => {
  const contest = new VirtualContest({ rivals: 3, games: 4 });
  await contest.startBot({ mode: "watch" });
  const margins = new Map();
  for (const gameId of [1, 2, 4]) {
    await contest.reach(gameId, 9000);
    const { required, optional, startAt } = contest.arena.contest.find(gameId);
    margins.set(gameId, startAt + 18_000 - contest.arena.timestamp());
    const { plan } = plansFor(parseGame({ checkpoint_size: "0.01", required, optional }), "stop-and-go")[0];
    contest.arena.contest.submitPlan("us", gameId, plan.map(String), contest.arena.timestamp());
  }
  await contest.until(async () => (await contest.records.game(4))?.isDetailed);
  expect(new Set(contest.arena.calls.map(({ route }) => route))).toEqual(
    new Set(["ranking", "history", "game", "result"]),
  );
  expect(await contest.records.contests()).toMatchObject([{ player: "us", numGames: 4 }]);
  expect(await contest.records.standings()).toEqual(contest.arena.contest.standings);
  expect(await contest.records.game(2)).toMatchObject({
    isRevealed: true,
    submissions: [{ isBest: true, margin: margins.get(2), plan: expect.objectContaining({ length: 300 }) }],
    rivalPlans: expect.objectContaining({ length: 3 }),
  });
  expect(contest.alerts).toEqual([
    "The bot is not scoring: game 3 was missed. The team's own bot sent no plan that counted.",
    "Recovered: the bot scored in game 4.",
  ]);
});
