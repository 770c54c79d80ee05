/**
 * What the bot's parts tell each other. Reports flow one way:
 *
 *   player (play/, connection/)  -->  monitor (monitoring/)  -->  recorder (recording/)
 *
 * In a live bot the recorder is a process of its own, so all that it is given and returns is plain data.
 */
import type { BotReport, PlannerScore, SentPlan } from "@slalom/db";
import type { WireGame, WirePoint } from "@slalom/sim";

/** The cause of a missed game about which no bot has reported anything. */
export const NOT_RUNNING = "The bot was not running.";

/** Where the bot plays. */
export interface Venue {
  readonly server: string;
  readonly isPractice: boolean;
  /** Known for the arena that `start` runs. */
  readonly finalGameId?: number;
}

/** Everything that the player knows about one game. Each report replaces the earlier ones with the same `serial`. */
export interface GameReport {
  /** Counts games, since a restarted server repeats its ids. It is negative for a game that an earlier bot left unstored. */
  readonly serial: number;
  readonly venue: Venue;
  readonly gameId: number;
  /** The server's timeline over the official one: 0.2 on an arena at speed 5. */
  readonly timeScale: number;
  /** The median of recent round trips. */
  readonly roundTrip: number;
  /** By the player's two clocks. Unknown for a game that was already over. */
  readonly deadline?: { readonly wall: number; readonly monotonic?: number };
  /** Null for a bot that only watches. */
  readonly targets: WireGame | null;
  readonly isRevealed: boolean;
  readonly isPaused: boolean;
  /** Why the bot sent no plan in this game or any just before it, as a sentence. */
  readonly absenceCause: string;
  readonly submissions: readonly SentPlan[];
  readonly ownOptional?: WirePoint;
  readonly plannerScores?: readonly PlannerScore[];
  /** Set once the server should list the result. */
  readonly hasEnded?: boolean;
  /** Set when no game has followed this one. */
  readonly isFinal?: boolean;
}

export interface Log {
  info(line: string): void;
  /** Also shown on the dashboard. */
  warn(line: string): void;
}

export interface Announcer extends Log {
  /** A warning that also goes to the webhook. */
  announce(line: string): void;
}

export type StoredRecord =
  | { readonly kind: "game"; readonly report: GameReport }
  | { readonly kind: "warning" | "stop"; readonly at: number; readonly message: string };

export interface StorageFailure {
  /** `transient` says nothing against the record: the database is locked or full, or cannot be opened. */
  readonly kind: "transient" | "damaged" | "other";
  readonly cause: string;
}

/** A failure of the database is a result. These calls reject only when the recorder itself has died. */
export interface RecorderApi {
  /** Storing the same record again does no harm. With no record, it only tests that the database can be written. */
  store(record?: StoredRecord): Promise<StorageFailure | null>;
  /** Keeps the recorder's calls to the server out of a span, whose ends are in milliseconds from now. */
  keepQuiet(from: number, until: number): void;
  /** Resolves when there are no results left to fetch. */
  idle(): Promise<void>;
  close(): Promise<void>;
}

export interface Damage {
  readonly cause: string;
  /** What to do, with the command to run. */
  readonly recovery: string;
}

export type GameResult = NonNullable<BotReport["lastGame"]>;

/** What the recorder tells and asks the monitor. */
export interface RecorderListener extends Announcer {
  contestChosen(contestId: number): void;
  /** Why we have no result in a game, as a sentence. */
  explainMiss(gameId: number): Promise<string>;
  /** Results come in any order, and may repeat. */
  resultStored(result: GameResult): void;
  /** Gets null when a check of the whole database has found no damage. */
  damageChanged(damage: Damage | null): void;
}
