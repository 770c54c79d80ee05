/**
 * What the bot's parts are given, and what they tell each other. Reports flow one way:
 *
 *   player (play/, choice/, connection/)  -->  monitor (monitoring/)  -->  recorder (recording/)
 *
 * In a live bot the recorder is a process of its own, so all that it is given and returns is plain data.
 */
import type { BotReport, PlannerScore, Problem, ProblemCode, SentPlan, Strategy } from "@slalom/db";
import type { GameClient } from "@slalom/protocol";
import type { Clock } from "@slalom/runtime";
import type { Game, WirePoint } from "@slalom/sim";
import type { Build, PlannerResult, Runner, RunPlanner } from "@slalom/solver";
import type { ObservedGame } from "./connection/same-run";

/** How many games before the one that it joins the bot fetches. That is a whole contest, in under an hour. */
export const DEFAULT_BACKFILL = 1000;
/** The cause of a missed game about which no bot has reported anything. */
export const NOT_RUNNING = "The bot was not running.";

/** Plain data, so that `start` can send it to a process. */
export interface BotSettings extends Pick<BotReport, "pid" | "restart" | "dbFile"> {
  /** The last game is known for the arena that `start` runs. */
  readonly venue: Pick<BotReport, "server" | "isPractice"> & { readonly finalGameId?: number };
  /** The flags, or their defaults. */
  readonly strategy: Strategy;
  /** A bot that watches records what the team's own bot plays. */
  readonly mode?: "watch" | "standby";
  readonly threads: number;
  readonly seed: number;
  readonly backfill: number;
  /** How many times faster than the official server this one runs. It counts until a game shows the true speed. */
  readonly speed?: number;
  /** How long a program may take to start. */
  readonly startUpMs?: number;
  readonly handover?: Handover;
}

/** What a bot that is restarted after a death takes over from the one before. */
export interface Handover {
  readonly report: BotReport;
  readonly build: Build;
  /** Whether the server has ever accepted the token. */
  readonly hasPlayed: boolean;
}

/** None of these may wait. A simulation has only a log, and stores no warnings. */
export interface BotOutputs {
  readonly log: (line: string) => void;
  readonly alert?: (line: string) => void;
  readonly publish?: (handover: Handover) => void;
}

/** One build of the planners and the target policies, ready to run. */
export type Planners = Pick<Runner, "run" | "chooseOptional"> & Partial<Pick<Runner, "prepare" | "close">>;

export interface BotOptions extends BotSettings, BotOutputs {
  readonly clock: Clock;
  readonly client: GameClient;
  /** Makes the bot send its best plan, store what it has, and return. The signal's reason is stored too. */
  readonly signal: AbortSignal;
  readonly build: Build;
  readonly openPlanners: (build: Build) => Planners;
  /** Plays when the chosen planners give no plan that scores. A simulation has none. */
  readonly fallback?: RunPlanner;
  readonly startRecorder: (listener: RecorderListener) => RecorderHandle;
  /** The last report of the bot that this one follows on the same server. */
  readonly previous?: BotReport;
  /** Ends the play after this game. */
  readonly lastGameId?: number;
  /** How long every planner plans before the reveal, on the official timeline, in place of the usual times. */
  readonly earlyPlanMs?: number;
}

/** Why we would have no result in the games from an id on, as a sentence, and whether that would be news to the team. */
export type MissCause = { readonly from: number; readonly cause: string; readonly isTrouble: boolean };

/** Everything that the player knows about one game. Each report replaces the earlier ones with the same `serial`. */
export interface GameReport extends ObservedGame, Pick<BotSettings, "venue"> {
  /** Counts games, since a restarted server repeats its ids. It is negative for a game that an earlier bot left unstored. */
  readonly serial: number;
  /** The server's timeline over the official one: 0.2 on an arena at speed 5. */
  readonly timeScale: number;
  /** The median of recent round trips. */
  readonly roundTrip: number;
  readonly isRevealed: boolean;
  readonly isPaused: boolean;
  /** Why the bot sent no plan in this game or any just before it, as a sentence. */
  readonly absenceCause: string;
  /** For this game and the earlier ones. The last that covers a game counts. */
  readonly missCauses: readonly MissCause[];
  readonly submissions: readonly SentPlan[];
  readonly ownOptional?: WirePoint;
  readonly plannerScores?: readonly PlannerScore[];
  /** Set once the server should list the result. */
  readonly hasEnded?: boolean;
  /** Set when no game has followed this one. */
  readonly isFinal?: boolean;
}

export type GameOpening = Omit<GameReport, "serial" | "venue" | "missCauses" | "submissions">;

export interface GameReporter {
  update(change: Partial<GameReport>): void;
  /** Called once as a plan is sent, and again with the server's answer. */
  planSent(sent: SentPlan): void;
  listSent(): readonly SentPlan[];
}

export interface Log {
  info(line: string): void;
  /** Also shown on the dashboard. */
  warn(line: string): void;
  /** A warning that also goes to the webhook. */
  announce(line: string): void;
  /** The start and the end of each problem send an alert. */
  beginProblem(code: ProblemCode, problem: Problem): void;
  endProblem(code: ProblemCode, recovery: string): void;
}

/** The player's only way to the outside. Nothing here waits, so a stuck log or database cannot delay a plan. */
export interface PlayListener extends Log {
  /** What the bot is doing, in a few words. A new activity is logged unless that is turned off. */
  setActivity(activity: string, options?: { readonly isLogged: boolean }): void;
  /** Has the bot's report go out before its time. */
  reportChanged(): void;
  openGame(opening: GameOpening): GameReporter;
  /** A span, by the clock, that the recorder's calls must stay out of. */
  keepQuiet(from: number, until: number): void;
  /** `failure` says why the planners gave no plan that scores. A test game has no id. */
  plannersJudged(lineup: Strategy & Pick<BotReport, "programs">, failure: string | null, gameId?: number): void;
  /** The planners scored in a game for which they had their usual time. */
  plannersScored(game: Game, results: readonly PlannerResult[]): void;
}

export type StoredRecord =
  | { readonly kind: "game"; readonly report: GameReport }
  | { readonly kind: "warning" | "stop"; readonly at: number; readonly message: string };

/** `transient` says nothing against the record: the database is locked or full, or cannot be opened. */
export type StorageFailure = { readonly kind: "transient" | "damaged" | "other"; readonly cause: string };

/** A failure of the database is a result. These calls reject only when the recorder itself has died. */
export interface RecorderHandle {
  /** Storing the same record again does no harm. With no record, it only tests that the database can be written. */
  store(record?: StoredRecord): Promise<StorageFailure | null>;
  /** Keeps the recorder's calls to the server out of a span, whose ends are in milliseconds from now. */
  keepQuiet(from: number, until: number): void;
  /** Resolves when there are no results left to fetch. */
  idle(): Promise<void>;
  close(): Promise<void>;
  /** Resolves once the recorder has tried to open the database, with the cause if Slalom must not use that file. */
  readonly refusal?: Promise<string | undefined>;
  /** Ends a recorder that is stuck, so that a new one takes its place. */
  replace?(): void;
}

/** What the recorder tells the monitor. It waits for no answer. */
export interface RecorderListener extends Log {
  /** The first call of each recorder process. */
  opened(refusal?: string): void;
  contestChosen(contestId: number): void;
  /** Results come in any order, and may repeat. */
  resultStored(result: NonNullable<BotReport["lastGame"]>): void;
}
