import { systemClock as clock } from "@slalom/runtime";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Journal } from "./journal";
import { openMonitor } from "./monitor";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const game = (serial) => ({ kind: "game", report: { serial, gameId: serial } });

/** `store` stands in for the recorder. */
function openJournal(store, replace) {
  const stored = [];
  const warnings = [];
  const recorder = {
    replace,
    store: async (record) => {
      const failure = await store(record);
      if (!failure && record?.report) stored.push(record.report.serial);
      return failure;
    },
  };
  return { journal: new Journal(recorder, clock, { warn: (line) => warnings.push(line) }), stored, warnings };
}

test("records wait for as long as there is no recorder, and are then stored in order", async () => {
  let failure = { kind: "transient", cause: "no more processes" };
  const { journal, stored } = openJournal(() => failure);
  for (const serial of [1, 2, 2, 3]) journal.add(game(serial));
  await vi.advanceTimersByTimeAsync(20_000);
  expect([stored, journal.records.length, journal.writeError]).toEqual([[], 3, "no more processes"]);
  failure = null;
  await vi.advanceTimersByTimeAsync(1000);
  expect([stored, journal.writeError]).toEqual([[1, 2, 3], null]);
});

test("a record that kills every recorder is given up, and the later ones are stored", async () => {
  const { journal, stored, warnings } = openJournal(({ report }) =>
    report.serial === 1 ? Promise.reject(new Error("it was killed")) : null,
  );
  for (const serial of [1, 2]) journal.add(game(serial));
  await vi.advanceTimersByTimeAsync(60_000);
  expect(stored).toEqual([2]);
  expect(warnings).toContain("game 1 could not be stored: it was killed");
});

test("a recorder that never answers is reported within seconds, and replaced after two minutes", async () => {
  let kill;
  let answer = new Promise((_, reject) => {
    kill = reject;
  });
  const replace = () => {
    kill(new Error("it was killed"));
    answer = null;
  };
  const { journal, stored } = openJournal(() => answer, replace);
  const check = async (count) => {
    for (let i = 0; i < count; i++) {
      journal.check();
      await vi.advanceTimersByTimeAsync(2000);
    }
  };
  journal.add(game(1));
  await check(6);
  expect([stored, journal.writeError]).toEqual([[], "a write has not finished for several seconds"]);
  await check(58);
  expect([stored, journal.writeError]).toEqual([[1], null]);
});

test("while the database is locked it keeps the newest 200 games, and says that it drops the rest", async () => {
  let failure = { kind: "transient", cause: "locked" };
  const { journal, stored, warnings } = openJournal(() => failure);
  for (let serial = 1; serial <= 203; serial++) journal.add(game(serial));
  await vi.advanceTimersByTimeAsync(10_000);
  failure = null;
  await vi.advanceTimersByTimeAsync(1000);
  expect([stored[0], stored.length]).toEqual([4, 200]);
  expect(warnings[0]).toContain("the oldest are dropped");
});

test("a new recorder is given the last game again, so that it fetches that game's result", async () => {
  const stored = [];
  let listener;
  const startRecorder = (given) => {
    listener = given;
    return { store: async ({ report }) => void stored.push(report.serial), keepQuiet() {} };
  };
  const { journal, openGame } = openMonitor({ clock, startRecorder });
  for (const gameId of [1, 2]) openGame({ gameId, timeScale: 1 });
  await journal.flush();
  listener.opened();
  await journal.flush();
  expect(stored).toEqual([1, 2, 2]);
});
