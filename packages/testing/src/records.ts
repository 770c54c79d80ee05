import { buffer } from "node:stream/consumers";
import {
  findContest,
  findGame,
  getStandings,
  listContests,
  listGameSummaries,
  makeContestSource,
  openDatabase,
} from "@slalom/db";
import { readHistory, writeHistory } from "@slalom/formats/history";
import Sqlite from "libsql";
import { expect, onTestFinished } from "vitest";
import { scratch } from "./scratch";

/** What a database holds, as the tests ask for it. */
export function openRecords(file = scratch("slalom.db")) {
  const db = openDatabase(file);
  onTestFinished(() => db.$disconnect());
  const games = (contestId = 1) => listGameSummaries(db, { id: contestId, player: "us" });
  const countRanked = (contestId = 1) => db.game.count({ where: { contestId, isRanked: true } });
  return {
    ...{ db, file, games, countRanked },
    /** A contest as it comes back from its archive's text. */
    archive: async (contestId = 1) => {
      const pieces = writeHistory(makeContestSource(db, await findContest(db, contestId)), "archive", "json");
      return readHistory({ name: "archive.json", bytes: await buffer(pieces) }, {});
    },
    contests: () => listContests(db),
    game: (gameId, contestId = 1) => findGame(db, contestId, gameId),
    standings: async (contestId = 1) => (await getStandings(db, contestId)).standings,
    ranked: (count, contestId = 1) => expect.poll(() => countRanked(contestId)).toBeGreaterThanOrEqual(count),
  };
}

/** Takes the write lock as another program would, runs `sql`, and returns the way to roll back. */
export function lockDatabase(file, sql = "") {
  const other = new Sqlite(file, { timeout: 60_000 });
  other.exec(`BEGIN IMMEDIATE; ${sql}`);
  return () => {
    other.exec("ROLLBACK");
    other.close();
  };
}
