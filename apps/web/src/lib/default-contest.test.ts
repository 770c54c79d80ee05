import { expect, test } from "vitest";
import { findDefaultContest } from "./default-contest";

const live = { id: 1, source: "live", fingerprint: null, lastGameId: 77, endsAt: 720 };

test.each([
  ["a table", { source: "imported", fingerprint: "f" }],
  ["an archive", { fingerprint: "f" }],
  ["a simulation", { source: "simulated" }],
])("%s displaces the bot's contest only once that is finished", (_, kind) => {
  const choose = (change, playedId = null) =>
    findDefaultContest(
      [
        { ...live, id: 2, ...kind },
        { ...live, ...change },
      ],
      playedId,
    ).id;
  expect([choose({}), choose({ lastGameId: 800, endsAt: null }), choose({ lastGameId: 720 }, 1)]).toEqual([1, 1, 1]);
  expect(choose({ lastGameId: 720 })).toBe(2);
});
