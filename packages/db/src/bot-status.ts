/** The bot's health, as `slalom status`, the dashboard and monitors see it. */
import { isBotRunning } from "./bot-lock";
import { findContest, latestContestOn } from "./contests";
import type { DbClient } from "./database";
import { listGameSummaries } from "./game-summaries";
import { findLastRankedId } from "./games";
import { findHeartbeat, type Heartbeat } from "./heartbeat";
import { getTeamSettings } from "./team-settings";

export type BotState =
  | "not-started"
  | "stopped"
  | "not-running"
  | "silent"
  | "cannot-write"
  | "server-failing"
  | "paused"
  | "missing-games"
  | "healthy";

export interface BotHealth {
  readonly state: BotState;
  /** The cause or, for a healthy bot, what it is doing. */
  readonly detail: string;
}

export interface BotStatus extends BotHealth {
  readonly isHealthy: boolean;
  /** The last heartbeat, in milliseconds since the epoch. */
  readonly heardAt: number | null;
  /** Records that wait to be written. */
  readonly backlog: number;
  /** The process to stop, while the bot runs. */
  readonly pid: number | null;
  /** The planners' version. */
  readonly version: string | null;
  readonly contestId: number | null;
  /** Rank and score are null for a game that we missed. */
  readonly lastGame: {
    readonly gameId: number;
    readonly rank: number | null;
    readonly score: number | null;
    readonly numPlayers: number;
  } | null;
}

/** Over three heartbeats. */
const SILENCE_MS = 7000;

export async function readBotHealth(db: DbClient, dbFile: string): Promise<BotHealth> {
  return assess(await findHeartbeat(db, dbFile), isBotRunning(dbFile), (await getTeamSettings(db)).isPaused);
}

export async function readBotStatus(db: DbClient, dbFile: string): Promise<BotStatus> {
  const [heartbeat, isRunning] = [await findHeartbeat(db, dbFile), isBotRunning(dbFile)];
  const health = assess(heartbeat, isRunning, (await getTeamSettings(db)).isPaused);
  const contest = await (heartbeat?.contestId ? findContest(db, heartbeat.contestId) : latestContestOn(db));
  const gameId = contest && (await findLastRankedId(db, contest.id));
  const [game] = contest && gameId ? await listGameSummaries(db, contest, { from: gameId, to: gameId }) : [];
  return {
    isHealthy: health.state === "healthy",
    ...health,
    heardAt: heartbeat?.at ?? null,
    backlog: isRunning ? (heartbeat?.backlog ?? 0) : 0,
    pid: isRunning ? (heartbeat?.pid ?? null) : null,
    version: heartbeat?.version ?? null,
    contestId: contest?.id ?? null,
    lastGame: game ? { gameId: game.gameId, rank: game.rank, score: game.score, numPlayers: game.numPlayers } : null,
  };
}

/** The contest that a running bot writes to, or is about to look at. */
export async function findPlayedContestId(db: DbClient, dbFile: string): Promise<number | undefined> {
  if (!isBotRunning(dbFile)) return undefined;
  return (await findHeartbeat(db, dbFile))?.contestId ?? (await latestContestOn(db))?.id;
}

function assess(heartbeat: Heartbeat | null, isRunning: boolean, isPaused: boolean): BotHealth {
  if (!heartbeat) return { state: "not-started", detail: "no bot has used this database" };
  const { at, isStopped, stopReason, writeError, serverError, missedGames, backlog, activity } = heartbeat;
  if (isStopped) return { state: "stopped", detail: stopReason ?? "it was asked to stop" };
  if (!isRunning) return { state: "not-running", detail: "it was killed or crashed, or its machine went down" };
  if (Date.now() - at > SILENCE_MS) return { state: "silent", detail: "its process is there, but does not respond" };
  if (writeError)
    return { state: "cannot-write", detail: `${writeError}; it plays on, with ${backlog} records waiting` };
  if (serverError) return { state: "server-failing", detail: serverError };
  if (isPaused && heartbeat.planners !== "[]")
    return { state: "paused", detail: "from the dashboard, so it misses every game" };
  if (missedGames > 0)
    return {
      state: "missing-games",
      detail: `it missed the last ${missedGames === 1 ? "game" : `${missedGames} games`}`,
    };
  return { state: "healthy", detail: activity };
}
