/** The file of `arena --state`. It is apart from the team's database. Each plan is written before it is acknowledged. */
import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describeError, InputError } from "@slalom/runtime";
import type { Standing } from "@slalom/sim";
import * as z from "zod";
import { POINT, parseStored } from "./json-columns";
import { type Connection, connect, disconnect, withWriteLock } from "./sqlite/connection";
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
const STANDINGS = z.array(
  z.object({ place: int, lastGameId: int, lastRank: int, player: z.string(), total: z.string().regex(/^\d+$/) }),
);
/** `index` is the entry's place among the game's submissions, from 0. */
const ENTRY = z.object({ index: int, player: z.string(), submittedAt: z.number(), score: int });
const SUBMISSION = ENTRY.extend({ plan: z.string().nullable() });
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
const HISTORY = z.array(z.tuple([int, z.number(), int, int]));

/** The settings with which a restarted arena continues. */
export type ArenaSettings = z.infer<typeof SETTINGS>;
export type StoredEntry = z.infer<typeof ENTRY>;
export type StoredSubmission = z.infer<typeof SUBMISSION>;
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
const SUBMISSIONS = `SELECT json_group_array(json_object(
  'index', position, 'player', player, 'submittedAt', submittedAt, 'score', score, 'plan', plan)) FROM Submission`;
const RESCORE = "UPDATE Submission SET score = ?1 WHERE gameId = ?2 AND player = ?3 AND position = ?4 AND score != ?1";

export class ArenaState {
  private readonly statements = new Map<string, ReturnType<Connection["prepare"]>>();

  private constructor(
    private readonly sqlite: Connection,
    private readonly unlock: () => void,
  ) {}

  /** Creates the file if need be. Another program's, or a newer release's, is refused untouched. */
  static open(file: string): ArenaState {
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, "", { flag: "a" });
      const sqlite = connect(file, 1000);
      const readNumber = (sql: string): number => Number(sqlite.prepare(sql).pluck().all()[0]);
      const isNew = readNumber("SELECT count(*) FROM sqlite_master") === 0;
      if (!isNew && readNumber("PRAGMA application_id") !== APPLICATION_ID)
        throw new Error("it is not an arena's state file");
      if (readNumber("PRAGMA user_version") > VERSION) throw new Error("it is from a newer release of Slalom");
      const unlock = tryLock(`${realpathSync(file)}-lock`);
      if (!unlock) throw new Error("another arena is using it");
      // A commit then outlives the process without waiting for the disk.
      sqlite.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
      if (isNew) withWriteLock(sqlite, () => sqlite.exec(SCHEMA));
      return new ArenaState(sqlite, unlock);
    } catch (error) {
      throw new InputError(`cannot use ${file} for the arena's state: ${describeError(error)}`, { cause: error });
    }
  }

  readSettings(): ArenaSettings | undefined {
    return this.read(SETTINGS, "SELECT json FROM Value WHERE name = 'settings'");
  }

  saveSettings(settings: ArenaSettings): void {
    this.run("REPLACE INTO Value VALUES ('settings', ?)", JSON.stringify(settings));
  }

  readStandings(): Standing[] {
    const rows = this.read(STANDINGS, "SELECT json FROM Value WHERE name = 'standings'");
    return rows?.map((row) => ({ ...row, total: BigInt(row.total) })) ?? [];
  }

  /** With no id, the latest. */
  readGame(id?: number): StoredGame | undefined {
    return this.read(GAME, "SELECT json FROM Game WHERE id = coalesce(?, (SELECT max(id) FROM Game))", id ?? null);
  }

  saveGame(game: StoredGame): void {
    this.run("REPLACE INTO Game VALUES (?, ?)", game.id, JSON.stringify(game));
  }

  /** In the order of acceptance: everyone's, or one player's. */
  readSubmissions(gameId: number, player?: string): StoredSubmission[] {
    const [filter, values] = player === undefined ? ["", [gameId]] : ["AND player = ?", [gameId, player]];
    const rows = this.read(z.array(SUBMISSION), `${SUBMISSIONS} WHERE gameId = ? ${filter}`, ...values);
    return rows?.sort((a, b) => a.index - b.index) ?? [];
  }

  addSubmission(gameId: number, { player, index, submittedAt, score, plan }: StoredSubmission): void {
    this.run("INSERT INTO Submission VALUES (?, ?, ?, ?, ?, ?)", gameId, player, index, submittedAt, score, plan);
  }

  /** Stores a game's ranking and the standings after it, together. */
  finishGame(game: StoredGame, rescored: readonly StoredEntry[], standings: readonly Standing[]): void {
    const ranking = game.ranking ?? [];
    withWriteLock(this.sqlite, () => {
      this.saveGame(game);
      for (const { score, player, index } of rescored) this.run(RESCORE, score, game.id, player, index);
      if (ranking.length > 0) this.run("INSERT INTO RankedGame VALUES (?, ?)", game.id, game.startAt);
      for (const [i, { player, score }] of ranking.entries())
        this.run("INSERT INTO Result VALUES (?, ?, ?, ?)", player, game.id, i + 1, score);
      const rows = standings.map((row) => ({ ...row, total: `${row.total}` }));
      this.run("REPLACE INTO Value VALUES ('standings', ?)", JSON.stringify(rows));
    });
  }

  /** Every game that had players, the oldest first. Rank and score are 0 where this one had no plan. */
  readHistory(player: string): HistoryRow[] {
    const sql = `SELECT json_group_array(json_array(id, startAt, coalesce(rank, 0), coalesce(score, 0)))
      FROM RankedGame LEFT JOIN Result ON player = ? AND gameId = id`;
    return this.read(HISTORY, sql, player)?.sort(([a], [b]) => a - b) ?? [];
  }

  close(): void {
    try {
      this.sqlite.exec("PRAGMA wal_checkpoint(TRUNCATE)");
    } catch {
      // The writes are safe in the `-wal` file.
    }
    disconnect(this.sqlite);
    this.unlock();
  }

  private prepare(sql: string): ReturnType<Connection["prepare"]> {
    const statement = this.statements.get(sql) ?? this.sqlite.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private run(sql: string, ...values: unknown[]): void {
    this.prepare(sql).run(values);
  }

  /** For a query that gives one JSON text, or no row. */
  private read<T>(schema: z.ZodType<T>, sql: string, ...values: unknown[]): T | undefined {
    const row = this.prepare(sql).raw().get(values) as [string] | undefined;
    return row && parseStored(schema, row[0], "the arena's state");
  }
}
