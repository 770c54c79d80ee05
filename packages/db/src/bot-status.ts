/** The bot's health, as `slalom status`, the dashboard and monitors see it. */
import { formatCommand } from "@slalom/sim";
import { isBotRunning } from "./bot-lock";
import { findContest, findLastPlayedContest } from "./contests";
import type { DbClient } from "./database";
import { listGameSummaries } from "./game-summaries";
import { findLastRankedId } from "./games";
import { type Diagnosis, findHeartbeat, type Heartbeat, parseDiagnosis } from "./heartbeat";
import { getTeamSettings } from "./team-settings";

export type BotState = "not-started" | "stopped" | "not-running" | "silent" | Diagnosis["state"] | "paused" | "healthy";

export interface BotHealth {
  readonly state: BotState;
  /** The cause or, for a healthy bot, what it is doing. */
  readonly detail: string;
  /** What the team can do about it, as a sentence. Null for a healthy bot. */
  readonly advice: string | null;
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

const START_ADVICE = `Start the bot with \`${formatCommand("start")}\`.`;

/** The database may be damaged, or null where it cannot be opened. The status file then tells the health. */
export async function readBotHealth(db: DbClient | null, dbFile: string): Promise<BotHealth> {
  return assess(await findHeartbeat(db, dbFile), isBotRunning(dbFile), await readIsPaused(db));
}

/** As `readBotHealth`, with the bot's process and its last game. */
export async function readBotStatus(db: DbClient | null, dbFile: string): Promise<BotStatus> {
  const heartbeat = await findHeartbeat(db, dbFile);
  const isRunning = isBotRunning(dbFile);
  const health = assess(heartbeat, isRunning, await readIsPaused(db));
  const stored = db && (await findLastResult(db, heartbeat?.contestId).catch(() => null));
  return {
    isHealthy: health.state === "healthy",
    ...health,
    heardAt: heartbeat?.at ?? null,
    backlog: isRunning ? (heartbeat?.backlog ?? 0) : 0,
    pid: isRunning ? (heartbeat?.pid ?? null) : null,
    version: heartbeat?.version ?? null,
    ...(stored ?? { contestId: heartbeat?.contestId ?? null, lastGame: null }),
  };
}

/** The contest that a running bot writes to, or is about to look at. */
export async function findPlayedContestId(db: DbClient, dbFile: string): Promise<number | undefined> {
  if (!isBotRunning(dbFile)) return undefined;
  return (await findHeartbeat(db, dbFile))?.contestId ?? (await findLastPlayedContest(db))?.id;
}

async function readIsPaused(db: DbClient | null): Promise<boolean> {
  return (db && (await getTeamSettings(db).catch(() => null)))?.isPaused ?? false;
}

async function findLastResult(
  db: DbClient,
  contestId: number | null | undefined,
): Promise<Pick<BotStatus, "contestId" | "lastGame">> {
  const contest = await (contestId ? findContest(db, contestId) : findLastPlayedContest(db));
  const gameId = contest && (await findLastRankedId(db, contest.id));
  const [game] = contest && gameId ? await listGameSummaries(db, contest, { from: gameId, to: gameId }) : [];
  return {
    contestId: contest?.id ?? null,
    lastGame: game ? { gameId: game.gameId, rank: game.rank, score: game.score, numPlayers: game.numPlayers } : null,
  };
}

function assess(heartbeat: Heartbeat | null, isRunning: boolean, isPaused: boolean): BotHealth {
  if (!heartbeat) return { state: "not-started", detail: "no bot has used this database", advice: START_ADVICE };
  const { at, isStopped, stopReason, activity, pid } = heartbeat;
  if (isStopped) return { state: "stopped", detail: stopReason ?? "it was asked to stop", advice: START_ADVICE };
  if (!isRunning)
    return { state: "not-running", detail: "it was killed or crashed, or its machine went down", advice: START_ADVICE };
  if (Date.now() - at > SILENCE_MS) {
    const advice = `Check the bot's log and its disk. If the log shows no new games, end process ${pid} and start the bot again.`;
    return { state: "silent", detail: "its process is there, but does not respond", advice };
  }

  const diagnosis = parseDiagnosis(heartbeat) ?? diagnoseOlderBot(heartbeat);
  // The results of earlier games say nothing about a bot that the team has paused since.
  const isAboutResults = !diagnosis || ["missing-games", "planner-failing"].includes(diagnosis.state);
  if (isPaused && heartbeat.planners !== "[]" && isAboutResults) {
    const advice = "Resume the bot on the dashboard's Bot page.";
    return { state: "paused", detail: "from the dashboard, so it misses every game", advice };
  }
  return diagnosis ?? { state: "healthy", detail: activity, advice: null };
}

/** A bot of version 0.2.0 reports its errors, and no diagnosis. */
function diagnoseOlderBot({ writeError, serverError, missedGames }: Heartbeat): Diagnosis | undefined {
  const advice = "Read the bot's log.";
  if (writeError) return { state: "cannot-write", detail: writeError, advice };
  if (serverError) return { state: "server-failing", detail: serverError, advice };
  if (missedGames > 0) return { state: "missing-games", detail: `games missed in a row: ${missedGames}`, advice };
  return undefined;
}
