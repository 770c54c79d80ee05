import { systemClock as clock } from "@slalom/runtime";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Journal } from "./journal";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const game = (serial) => ({ kind: "game", report: { serial, gameId: serial } });

/** `store(record, number, die)` stands in for the recorders, which are numbered from 1. */
function openJournal({ store = async () => null, canStart = () => true }) {
  const stored = [];
  const warnings = [];
  let numStarted = 0;
  const startRecorder = (onDeath) => {
    const number = ++numStarted;
    if (!canStart(number)) throw new Error("no more processes");
    let die;
    const death = new Promise((_, reject) => {
      die = () => onDeath("it was killed") ?? reject(new Error("it was killed"));
    });
    const api = {
      open: async () => ({ timeScale: 1 }),
      store: async (record) => {
        const failure = await Promise.race([death, store(record, number, die)]);
        if (!failure && record.report) stored.push(record.report.serial);
        return failure;
      },
    };
    return { api, kill: async () => die() };
  };
  const journal = new Journal({ clock, startRecorder, log: { warn: (line) => warnings.push(line) } });
  return { journal, stored, warnings };
}

test("records wait for as long as no recorder can start, and are then stored in order", async () => {
  const { journal, stored } = openJournal({ canStart: (number) => number > 12 });
  for (const serial of [1, 2, 3]) journal.add(game(serial));
  await vi.advanceTimersByTimeAsync(20_000);
  expect([stored, journal.backlog, journal.writeError]).toEqual([[], 3, "the recorder has died: no more processes"]);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(stored).toEqual([1, 2, 3]);
});

test("a record that kills every recorder is given up, and the later ones are stored", async () => {
  const { journal, stored, warnings } = openJournal({
    store: async ({ report }, _, die) => (report.serial === 1 ? die() : null),
  });
  for (const serial of [1, 2]) journal.add(game(serial));
  await vi.advanceTimersByTimeAsync(60_000);
  expect(stored).toEqual([2]);
  expect(warnings).toContain("game 1 could not be stored: it was killed");
});

test("a recorder that never answers is reported within seconds, and replaced after two minutes", async () => {
  const { journal, stored } = openJournal({ store: (_, number) => (number === 1 ? new Promise(() => {}) : null) });
  const beat = async (count) => {
    for (let i = 0; i < count; i++) {
      journal.checkRecorder();
      journal.add({ kind: "heartbeat" });
      await vi.advanceTimersByTimeAsync(2000);
    }
  };
  journal.add(game(1));
  await beat(6);
  expect([stored, journal.writeError]).toEqual([[], "a write has not finished for several seconds"]);
  await beat(58);
  expect([stored, journal.writeError]).toEqual([[1], null]);
});

test("while the database is locked it keeps the newest 200 games, and says that it drops the rest", async () => {
  let isLocked = true;
  const { journal, stored, warnings } = openJournal({
    store: async () => (isLocked ? { kind: "transient", cause: "locked" } : null),
  });
  for (let serial = 1; serial <= 203; serial++) journal.add(game(serial));
  await vi.advanceTimersByTimeAsync(10_000);
  isLocked = false;
  await vi.advanceTimersByTimeAsync(1000);
  expect([stored.slice(0, 2), stored.length]).toEqual([[1, 4], 201]);
  expect(warnings[0]).toContain("the oldest are dropped");
});

test("a new recorder is given the last game again, so that it fetches that game's result", async () => {
  const { journal, stored } = openJournal({
    store: async ({ kind }, number, die) => (kind === "heartbeat" && number === 1 ? die() : null),
  });
  for (const serial of [1, 2]) journal.add(game(serial));
  await vi.advanceTimersByTimeAsync(1000);
  journal.add({ kind: "heartbeat" });
  await vi.advanceTimersByTimeAsync(60_000);
  expect(stored).toEqual([1, 2, 2]);
});
