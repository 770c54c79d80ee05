/**
 * The bot has three parts, and this file says what they tell each other:
 *
 *   player (play/, connection/)  <-->  monitor (monitoring/)  <-->  recorder (recording/)
 *
 * In a live bot the player is a thread and the recorder is a process, so every argument and result is plain data.
 */
import type { Heartbeat, PlannerScore, SentPlan, TeamSettings } from "@slalom/db";
import type { Body, CallErrorCode } from "@slalom/protocol";
import type { WireGame, WirePoint } from "@slalom/sim";
import type { PolicyName } from "@slalom/solver";

/** The cause of a missed game about which no bot has reported anything. */
export const NOT_RUNNING = "The bot was not running.";

export interface Strategy {
  /** Built-in planners and programs, which run side by side. A bot that only watches has none. */
  readonly planners: readonly string[];
  readonly policy: PolicyName;
}

/** Everything that the player knows about one game. Each report replaces the earlier ones with the same `serial`. */
export interface GameReport {
  /** Counts the games that this player has seen. A game id is not enough, because a restarted server repeats its ids. */
  readonly serial: number;
  readonly gameId: number;
  /** The server's timeline over the official one: 0.2 on an arena at speed 5. */
  readonly timeScale: number;
  /** By the player's two clocks. Unknown for a game that was already over. */
  readonly deadline?: { readonly wall: number; readonly monotonic: number };
  /** Null for a bot that only watches. */
  readonly targets: WireGame | null;
  readonly isRevealed: boolean;
  readonly isPaused: boolean;
  /** Why the bot was absent from any games just before this one, as a sentence. */
  readonly absenceCause: string;
  readonly submissions: readonly SentPlan[];
  readonly ownOptional?: WirePoint;
  /** Our best plan so far. */
  readonly draft?: readonly string[];
  readonly plannerScores?: readonly PlannerScore[];
  /** Why the chosen planners gave no plan that scores. Null if they gave one, and undefined until that is known. */
  readonly plannerFailure?: string | null;
  /** Set once the server should list the result. `roundTrip` is the median of recent calls. */
  readonly end?: { readonly roundTrip: number };
  /** Set when no game has followed this one. */
  readonly isFinal?: boolean;
}

export interface PlayStatus {
  /** What the bot is doing, in a few words. */
  readonly activity: string;
  readonly strategy: Strategy;
  /** The version of the planners from the next game on. */
  readonly version: string | null;
  /** The median of recent round trips. */
  readonly latency: number | null;
}

/** The routes that the recorder needs, with their arguments. */
export interface HistoryArguments {
  history: [];
  ranking: [];
  game: [gameId: number];
  result: [gameId: number, player: string, timestamp: number];
}

export interface BackgroundOptions {
  readonly attempts?: number;
  /** An HTTP status that is no cause for a warning. */
  readonly expectedStatus?: number;
}

/** Only the player talks to the server, so that one client keeps the rate limit and the recorder needs no token. */
export type CallServer = <R extends keyof HistoryArguments>(
  route: R,
  args: HistoryArguments[R],
  options?: BackgroundOptions,
) => Promise<{ body: Body<R> } | { error: { code: CallErrorCode; message: string; status?: number } }>;

export interface Log {
  info(line: string): void;
  /** Also shown on the dashboard. */
  warn(line: string): void;
}

export interface PlayerApi {
  /** Plays until `stop` is called. Resolves to the reason for giving up, if the server has never accepted the token. */
  play(timeScale: number): Promise<string | null>;
  stop(): Promise<void>;
  describe(): Promise<PlayStatus>;
  setTeamSettings(settings: TeamSettings): Promise<void>;
  readonly callServer: CallServer;
}

/** What the player tells the monitor. The calls go through a bounded queue, and the game loop never waits for them. */
export interface PlayListener extends Log {
  gameChanged(report: GameReport): void;
  tokenAccepted(): void;
  /** Gets the cause when the server has failed for a whole game or refuses the token, and null when it works again. */
  outageChanged(cause: string | null): void;
  /** Every chosen planner is a program, and each has failed its test game at start-up. */
  programsFailed(cause: string): void;
  versionRolledBack(failed: string, restored: string, cause: string): void;
}

export type StoredRecord =
  | { readonly kind: "game"; readonly report: GameReport }
  | { readonly kind: "heartbeat"; readonly heartbeat: Heartbeat }
  | { readonly kind: "warning" | "stop"; readonly at: number; readonly message: string };

export interface StorageFailure {
  /** `transient` may pass by itself, as a lock or a full disk does. `refused` is a file that Slalom must not use. */
  readonly kind: "transient" | "damaged" | "refused" | "other";
  readonly cause: string;
}

/** A failure of the database is a result. These calls reject only when the recorder itself has died. */
export interface RecorderApi {
  /** Opens the database, and gives the time scale of the last contest on this server. */
  open(): Promise<{ readonly timeScale: number } | StorageFailure>;
  /** Storing the same record again does no harm. */
  store(record: StoredRecord): Promise<StorageFailure | null>;
  /** Resolves when there are no results left to fetch. */
  idle(): Promise<void>;
  close(): Promise<void>;
}

export interface Damage {
  readonly cause: string;
  /** What to do, with the command to run. */
  readonly recovery: string;
}

/** What the recorder tells and asks the monitor. */
export interface RecorderListener extends Log {
  readonly callServer: CallServer;
  teamSettingsRead(settings: TeamSettings): void;
  contestChosen(contestId: number): void;
  /** Why we have no result in a game, as a sentence. */
  explainMiss(gameId: number): Promise<string>;
  /** The score is null for a game that we missed. Results come in any order, and may repeat. */
  resultStored(gameId: number, score: number | null): void;
  /** Gets null when a check of the whole database has found no damage. */
  damageChanged(damage: Damage | null): void;
}
