import { ArenaState } from "@slalom/db/arena-state";
import { PLAN_LENGTH, parseGame, TIMELINE } from "@slalom/sim";
import { plansFor } from "@slalom/testing/counting-solver";
import { scratch } from "@slalom/testing/scratch";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Contest } from "./contest";
import { getTargets } from "./game";
import { viewGame, viewResult } from "./views";

const EAST = Array(PLAN_LENGTH).fill("0");
const ON_THE_WAY_EAST = { x: "0.5", y: "0" };

test("every early plan has gained the optional target by the deadline, whenever the calls come", () => {
  const moments = fc.array(fc.double({ min: 0, max: 1, noNaN: true }));
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 100 }), moments, moments, (speed, plans, calls) => {
      const contest = new Contest({
        startAt: 0,
        firstGameId: 1,
        lastGameId: 2,
        seed: 1,
        timeScale: 1 / speed,
        period: TIMELINE.period,
      });
      contest.submitPlan("us", 1, EAST, 0);
      const { startAt, revealAt, deadline, submissions } = contest.advance(contest.getStartTime(2));
      const between = (from, to, shares) =>
        shares.toSorted((a, b) => a - b).map((s) => Math.floor(from + s * (to - from - 1)));
      expect(contest.submitOptional("us", 2, ON_THE_WAY_EAST, startAt)).toBe(true);

      const early = [...between(startAt, revealAt, plans), revealAt - 1];
      const scores = early.map((now) => contest.submitPlan("us", 2, EAST, now).score);
      for (const now of [...between(revealAt, deadline, calls), deadline]) contest.advance(now);
      expect(submissions.map(({ score }) => score)).toEqual(scores.map((score) => score + 1));
    }),
  );
});

test("given games are played in turn from any id, and their optional targets fill the places left free", () => {
  const targetsAt = (x, count) => Array.from({ length: count }, (_, y) => ({ x: `${x}`, y: `${y}` }));
  const givenGames = [2, 3].map((x) => ({ required: targetsAt(x, 3), optional: targetsAt(-x, 10) }));
  const options = { startAt: 0, firstGameId: 299_998, lastGameId: 300_000, timeScale: 1, period: TIMELINE.period };
  const contest = new Contest({ ...options, seed: 1, givenGames });
  contest.submitPlan("us", 299_998, EAST, 0);
  contest.submitOptional("us", 299_999, ON_THE_WAY_EAST, TIMELINE.period);
  contest.advance(Infinity);

  expect(contest.games.map(({ id, required }) => [id, required[0].x])).toEqual([
    [299_998, "2"],
    [299_999, "3"],
    [300_000, "2"],
  ]);
  expect(contest.find(299_999).optional).toEqual([ON_THE_WAY_EAST, ...targetsAt(-3, 9)]);
  expect(contest.standings[0].total).toBe(2n ** (30n + 9999n));
});

test("a contest that is resumed from its state file in mid-game ends as one that never stopped", () => {
  const options = { startAt: 0, firstGameId: 1, lastGameId: 9, seed: 1, timeScale: 1, period: 20_000 };
  const file = scratch("arena.db");
  const play = (isRestarted) => {
    let contest = new Contest({ ...options, state: isRestarted ? ArenaState.open(file) : undefined });
    for (let now = 1000; now < 80_000; now += 3000) {
      const game = contest.advance(now);
      const [player, targets] = [`p${now % 7}`, parseGame(getTargets(game))];
      contest.submitOptional(player, game.id, { x: "2", y: `${now % 9}` }, now);
      contest.submitPlan(
        player,
        game.id,
        plansFor(targets, now % 2000 ? "sample" : "stop-and-go")[0].plan.map(String),
        now,
      );
      contest.options.state?.close();
      if (isRestarted) contest = new Contest({ ...options, startAt: now, state: ArenaState.open(file) });
    }
    const [game] = [contest.find(3, "p3")];
    return [contest.standings, contest.listHistory("p3"), viewGame(game, "p3"), viewResult(game, "p3", 0)];
  };
  expect(play(true)).toEqual(play(false));
});
