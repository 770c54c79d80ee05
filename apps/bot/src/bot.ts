/** Puts the bot together: a connection, the play that uses it, and the recording of that play. */
import { setMaxListeners } from "node:events";
import { type Database, getTeamSettings, latestContestOn, saveIncident, type TeamSettings } from "@slalom/db";
import { type Clock, type GameClient, systemClock, withDeadline } from "@slalom/protocol";
import { makeRandom, messageOf } from "@slalom/sim";
import { DEFAULT_PLANNER, DEFAULT_POLICY } from "@slalom/solver";
import { ServerConnection } from "./connection/server-connection";
import { DeadlineGuard } from "./deadline-guard";
import { DEFAULT_BACKFILL } from "./defaults";
import { BotLogger } from "./logger";
import type { Strategy } from "./play/events";
import type { PlannerSource } from "./play/planners";
import { playContest } from "./play/play-contest";
import { watchContest } from "./play/watch-contest";
import type { Monitoring } from "./recording/health-reporter";
import { Recorder, type RecorderOptions } from "./recording/recorder";
import { WriteQueue } from "./recording/write-queue";

export interface BotOptions {
  readonly client: GameClient;
  /** Open it with a short busy timeout: a wait for its lock blocks the bot's clock. */
  readonly db: Database;
  /** With none, the bot only watches: it records what the team's own bot plays. */
  readonly planners: PlannerSource | null;
  /** Holds where the team's settings leave the choice open. */
  readonly strategy?: Partial<Strategy>;
  readonly seed: number;
  readonly log: (line: string) => void;
  /** Makes the bot send its best plan, store what it has, and return. Its reason is stored too. */
  readonly signal: AbortSignal;
  readonly clock?: Clock;
  /** How many times faster than the official one the server runs, to go by until a state shows it. */
  readonly speed?: number;
  /** How long to plan the early fallback for. */
  readonly fallbackMs?: number;
  /** How many earlier games to fetch, on joining or after an outage. */
  readonly backfill?: number;
  readonly monitoring?: Monitoring;
  readonly newContest?: RecorderOptions["newContest"];
  /** Told when the server first takes the token. */
  readonly onAccepted?: () => void;
  /** The bot then plays into this contest up to this game, ignores the team's settings, and stores no warnings. */
  readonly simulation?: { readonly contestId: number; readonly lastGameId: number };
}

export interface Bot {
  /** Settles when the bot has stopped. It rejects for a token that has never worked. */
  readonly done: Promise<void>;
  /** Logs a warning, and shows it on the dashboard. */
  warn(warning: string): void;
}

/** With few targets, the planner has found all that it will by then. */
const FALLBACK_MS = 500;
/** After a stop, a last plan may wait a second for its slot. The records get a moment more, and all ends within 2 s. */
const LAST_PLAN_MS = 1400;
const LAST_RECORDS_MS = 200;

export function startBot(options: BotOptions): Bot {
  const { client, db, planners, log, signal, simulation, monitoring, onAccepted } = options;
  const { clock = systemClock, backfill = DEFAULT_BACKFILL, fallbackMs = FALLBACK_MS } = options;
  const strategy = { planners: planners ? [DEFAULT_PLANNER] : [], policy: DEFAULT_POLICY, ...options.strategy };
  const [stopping, halting] = [new AbortController(), new AbortController()];
  const [stop, halt] = [stopping.signal, halting.signal];
  setMaxListeners(0, stop, halt);
  const beginStop = (): void => {
    stopping.abort();
    void clock.sleepUntil(clock.now() + LAST_PLAN_MS, halt).then(() => halting.abort());
  };
  signal.addEventListener("abort", beginStop, { once: true });
  if (signal.aborted) beginStop();

  const guard = new DeadlineGuard(clock, stop);
  const writes = new WriteQueue(db, clock, log, guard);
  const storeIncident = (kind: "warning" | "stop", message: string): void => {
    const at = clock.wall();
    if (!simulation) writes.push({ run: (db) => saveIncident(db, { kind, at, message }) });
  };
  const logger = new BotLogger(log, clock, (message) => storeIncident("warning", message));
  const onOutage = (cause: string | null): void => recorder.health?.setServerError(cause);
  const vitalRoutes = planners ? undefined : (["ranking"] as const);
  const server = new ServerConnection({ client, clock, logger, guard, onOutage, onAccepted, vitalRoutes });
  const { contestId, lastGameId } = simulation ?? {};
  const recorder: Recorder = new Recorder({
    db,
    writes,
    server,
    clock,
    logger,
    stop,
    contestId,
    backfill,
    strategy,
    planners,
    monitoring,
    newContest: options.newContest,
  });

  const play = async (): Promise<string> => {
    // A state from after the reveal does not show how fast the timeline runs, so a restarted bot goes by its last contest.
    if (options.speed) server.setTimeScale(1 / options.speed);
    else server.speed.timeScale = (await latestContestOn(db, client.server).catch(() => null))?.timeScale ?? 1;
    const readSettings = makeSettingsReader(simulation ? undefined : db);
    const parts = { clock, server, logger, guard, halt, events: recorder };
    const random = makeRandom(options.seed);
    await (planners
      ? playContest({ ...parts, planners, random, strategy, readSettings, fallbackMs, lastGameId }, stop)
      : watchContest(parts, stop));
    if (!stop.aborted) await recorder.idle();
    const reason = typeof signal.reason === "string" ? signal.reason : "it was asked to stop";
    if (!simulation) log(`stopped: ${reason}`);
    return reason;
  };

  const finish = async (reason: string): Promise<void> => {
    stopping.abort();
    halting.abort();
    storeIncident("stop", `stopped: ${reason}`);
    recorder.health?.beat(reason);
    await withDeadline(clock, clock.now() + LAST_RECORDS_MS, undefined, (late) => {
      late.addEventListener("abort", () => writes.giveUp());
      return recorder.idle();
    });
  };

  void recorder.health?.beatUntil(stop);
  return {
    done: play().then(finish, async (error: unknown) => {
      await finish(messageOf(error));
      throw error;
    }),
    warn: (warning) => logger.warn(warning),
  };
}

/** Where the database cannot be read, the last settings stand. */
function makeSettingsReader(db: Database | undefined): () => Promise<TeamSettings> {
  let settings: TeamSettings = { isPaused: false, planner: null, policy: null };
  return async () => {
    if (db) settings = await getTeamSettings(db).catch(() => settings);
    return settings;
  };
}
