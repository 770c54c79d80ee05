/** The file of `arena --state`. It is apart from the team's database. Each plan is written before it is acknowledged. */
import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Standing } from "@slalom/sim";
import * as z from "zod";
import { explainFailure } from "./errors";
import { POINT, parseStored } from "./json-columns";
import { Connection } from "./sqlite/connection";
import { tryLock } from "./sqlite/file-lock";

const int = z.number().int();
const POINTS = z.array(POINT).readonly();
const PLAYERS = z.array(z.string()).readonly();
const SETTINGS = z.object({
  seed: int,
  firstGame: int,
  games: int,
  rivals: int,
  speed: z.number(),
  period: z.number(),
});
const STANDING = z.object({ place: int, lastGameId: int, lastRank: int, player: z.string(), total: z.coerce.bigint() });
/** `index` is the entry's place among the game's submissions, from 0. */
const ENTRY = z.object({ index: int, player: z.string(), submittedAt: z.number(), score: int });
const GAME = z.object({
  id: int,
  startAt: z.number(),
  revealAt: z.number(),
  deadline: z.number(),
  required: POINTS,
  optional: POINTS,
  eligible: PLAYERS,
  placed: PLAYERS,
  isRevealed: z.boolean(),
  ranking: z.array(ENTRY).readonly().nullable(),
});

/** The settings with which a restarted arena continues. */
export type ArenaSettings = z.infer<typeof SETTINGS>;
export type StoredEntry = z.infer<typeof ENTRY>;
export type StoredSubmission = StoredEntry & { plan: string | null };
export type StoredGame = z.infer<typeof GAME>;
export type HistoryRow = [gameId: number, startAt: number, rank: number, score: number];

/** "SlAr", by which SQLite's header marks the file as ours. */
const APPLICATION_ID = 0x536c4172;
const VERSION = 1;
const SCHEMA = `
  CREATE TABLE Value (name TEXT PRIMARY KEY, json TEXT NOT NULL);
  CREATE TABLE Game (id INTEGER PRIMARY KEY, json TEXT NOT NULL);
  CREATE TABLE RankedGame (id INTEGER PRIMARY KEY, startAt INTEGER NOT NULL);
  CREATE TABLE Result (player TEXT, gameId INTEGER, rank INTEGER, score INTEGER, PRIMARY KEY (player, gameId)) WITHOUT ROWID;
  CREATE TABLE Submission (gameId INTEGER, player TEXT, position INTEGER, submittedAt INTEGER, score INTEGER, plan TEXT,
    PRIMARY KEY (gameId, player, position));
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${VERSION};`;
const RESCORE = "UPDATE Submission SET score = ?1 WHERE gameId = ?2 AND player = ?3 AND position = ?4 AND score != ?1";

export class ArenaState {
  private constructor(
    private readonly sqlite: Connection,
    private readonly unlock: () => void,
  ) {}

  /** Creates the file if need be. Another program's, or a newer release's, is refused untouched. */
  static open(file: string): ArenaState {
    return explainFailure(`cannot use ${file} for the arena's state`, () => {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, "", { flag: "a" });
      const sqlite = new Connection(file, 1000);
      const isNew = !sqlite.queryValue("SELECT 1 FROM sqlite_master");
      if (!isNew && sqlite.queryValue("PRAGMA application_id") !== APPLICATION_ID)
        throw new Error("it is not an arena's state file");
      if (!isNew && sqlite.queryValue("PRAGMA user_version") !== VERSION)
        throw new Error("it is from a newer release of Slalom");
      const unlock = tryLock(`${realpathSync(file)}-lock`);
      if (!unlock) throw new Error("another arena is using it");
      // A commit then outlives the process without waiting for the disk.
      sqlite.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
      if (isNew) sqlite.write(() => sqlite.exec(SCHEMA));
      return new ArenaState(sqlite, unlock);
    });
  }

  readSettings(): ArenaSettings | undefined {
    return this.read(SETTINGS, "SELECT json FROM Value WHERE name = 'settings'");
  }

  saveSettings(settings: ArenaSettings): void {
    this.sqlite.run("REPLACE INTO Value VALUES ('settings', ?)", [JSON.stringify(settings)]);
  }

  readStandings(): Standing[] {
    return this.read(z.array(STANDING), "SELECT json FROM Value WHERE name = 'standings'") ?? [];
  }

  /** With no id, the latest. */
  readGame(id?: number): StoredGame | undefined {
    return this.read(GAME, "SELECT json FROM Game WHERE id = coalesce(?, (SELECT max(id) FROM Game))", [id]);
  }

  saveGame(game: StoredGame): void {
    this.sqlite.run("REPLACE INTO Game VALUES (?, ?)", [game.id, JSON.stringify(game)]);
  }

  /** In the order of acceptance: everyone's, or one player's. */
  readSubmissions(gameId: number, player?: string): StoredSubmission[] {
    const sql = `SELECT position, player, submittedAt, score, plan FROM Submission
      WHERE gameId = ?1 AND ${player === undefined ? "?2 IS NULL" : "player = ?2"} ORDER BY position`;
    const rows = this.sqlite.query<[number, string, number, number, string | null]>(sql, [gameId, player]);
    return rows.map(([index, player, submittedAt, score, plan]) => ({ index, player, submittedAt, score, plan }));
  }

  addSubmission(gameId: number, { player, index, submittedAt, score, plan }: StoredSubmission): void {
    const values = [gameId, player, index, submittedAt, score, plan];
    this.sqlite.run("INSERT INTO Submission VALUES (?, ?, ?, ?, ?, ?)", values);
  }

  /** Stores a game's ranking and the standings after it, together. */
  finishGame(game: StoredGame, rescored: readonly StoredEntry[], standings: readonly Standing[]): void {
    const ranking = game.ranking ?? [];
    this.sqlite.write(() => {
      this.saveGame(game);
      for (const { score, player, index } of rescored) this.sqlite.run(RESCORE, [score, game.id, player, index]);
      if (ranking.length > 0) this.sqlite.run("INSERT INTO RankedGame VALUES (?, ?)", [game.id, game.startAt]);
      for (const [i, { player, score }] of ranking.entries())
        this.sqlite.run("INSERT INTO Result VALUES (?, ?, ?, ?)", [player, game.id, i + 1, score]);
      const rows = standings.map((row) => ({ ...row, total: `${row.total}` }));
      this.sqlite.run("REPLACE INTO Value VALUES ('standings', ?)", [JSON.stringify(rows)]);
    });
  }

  /** Every game that had players, the oldest first. Rank and score are 0 where this one had no plan. */
  readHistory(player: string): HistoryRow[] {
    const sql = `SELECT id, startAt, coalesce(rank, 0), coalesce(score, 0)
      FROM RankedGame LEFT JOIN Result ON player = ? AND gameId = id ORDER BY id`;
    return this.sqlite.query(sql, [player]);
  }

  close(): void {
    try {
      this.sqlite.exec("PRAGMA wal_checkpoint(TRUNCATE)");
    } catch {
      // The writes are safe in the `-wal` file.
    }
    this.sqlite.close();
    this.unlock();
  }

  /** For a query that gives one JSON text, or no row. */
  private read<T>(schema: z.ZodType<T>, sql: string, values?: unknown[]): T | undefined {
    return parseStored(schema, this.sqlite.queryValue<string>(sql, values) ?? null, "the arena's state") ?? undefined;
  }
}
