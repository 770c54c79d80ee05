/**
 * What the bot's parts tell each other. Reports flow one way:
 *
 *   player (play/, connection/)  -->  monitor (monitoring/)  -->  recorder (recording/)
 *
 * In a live bot the recorder is a process of its own, so all that it is given and returns is plain data.
 */
import type { BotReport, PlannerScore, SentPlan } from "@slalom/db";
import type { Game, WireGame, WirePoint } from "@slalom/sim";
import type { PlannerResult } from "@slalom/solver";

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

export interface GameReporter {
  readonly update: (change: Partial<GameReport>) => void;
  /** Called once as a plan is sent, and again with the server's answer. */
  readonly planSent: (sent: SentPlan) => void;
  readonly listSent: () => readonly SentPlan[];
}

export interface Log {
  info(line: string): void;
  /** Also shown on the dashboard. */
  warn(line: string): void;
  /** A warning that also goes to the webhook. */
  announce(line: string): void;
}

/** The player's only way to the outside. Nothing here waits, so a stuck log or database cannot delay a plan. */
export interface PlayListener extends Log {
  /** What the bot is doing, in a few words. A new activity is logged unless that is turned off. */
  setActivity(activity: string, options?: { readonly isLogged: boolean }): void;
  /** Has the bot's report go out before its time. */
  reportChanged(): void;
  openGame(opening: Omit<GameReport, "serial" | "venue" | "submissions">): GameReporter;
  /** A span, by the clock, that the recorder's calls must stay out of. */
  keepQuiet(from: number, until: number): void;
  /** Gets the cause when the server has failed for a whole game or refuses the token, and null when it works again. */
  outageChanged(cause: string | null): void;
  /** `failure` says why the planners gave no plan that scores. A test game has no id. */
  plannersJudged(lineup: JudgedLineup, failure: string | null, gameId?: number): void;
  /** The planners scored in a game for which they had their usual time. */
  plannersScored(game: Game, results: readonly PlannerResult[]): void;
}

export type JudgedLineup = Pick<BotReport["choice"], "planners"> & Pick<BotReport, "programs">;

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

export interface RecorderHandle extends RecorderApi {
  /** Resolves once the recorder has tried to open the database, with the cause if Slalom must not use that file. */
  readonly refusal?: Promise<string | undefined>;
  /** Ends a recorder that is stuck, so that a new one takes its place. */
  replace?(): void;
}

export type GameResult = NonNullable<BotReport["lastGame"]>;

/** What the recorder tells and asks the monitor. */
export interface RecorderListener extends Log {
  /** The first call of each recorder process. */
  opened(refusal?: string): void;
  contestChosen(contestId: number): void;
  /** Why we have no result in a game, as a sentence. */
  explainMiss(gameId: number): Promise<string>;
  /** Results come in any order, and may repeat. */
  resultStored(result: GameResult): void;
  /** Gets null when a check of the whole database has found no damage. `recovery` has the command to run. */
  damageChanged(damage: { readonly cause: string; readonly recovery: string } | null): void;
}
