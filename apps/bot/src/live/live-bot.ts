/**
 * A bot on a real server. Its thread only ever exchanges messages: planners and programs have threads of their own, the
 * database has a process, and files are written in the background, one at a time.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { askBot, type BotSocket, listenAsBot } from "@slalom/db/bot-control";
import { type BotReport, readLastReport, writeLastReport } from "@slalom/db/bot-report";
import { GameClient } from "@slalom/protocol";
import { systemClock as clock, describeError, formatCount, InputError, waitAtMost } from "@slalom/runtime";
import { hideSecrets } from "@slalom/runtime/secrets";
import { SUPERVISOR_GONE } from "@slalom/runtime/supervisor";
import { type Build, DEFAULT_PLANNER, getOwnBuild, Runner } from "@slalom/solver";
import { Bot } from "../bot";
import type { ChooserOptions, Strategy } from "../choice/chooser";
import type { OpenPlanners } from "../choice/planners";
import { makeBotFetch } from "../connection/http";
import { findProxy } from "../connection/proxy";
import type { Log, Venue } from "../contracts";
import { startRecorderProcess } from "./recorder-link";
import { saveWaitingRecords, takeWaitingRecords } from "./waiting-records";

/** What a bot that is restarted after a death takes over from the one before. */
export interface Handover {
  readonly report: BotReport;
  readonly build?: Build;
  /** Whether the server has ever accepted the token. */
  readonly hasPlayed: boolean;
}

/** Plain data, so that `start` can send it to a process. */
export interface LiveBotInput extends Pick<BotReport, "pid" | "restart"> {
  /** With its links resolved. */
  readonly dbFile: string;
  readonly venue: Venue;
  readonly token: string;
  readonly strategy: Strategy;
  /** Which parts of the strategy were typed. Those win over what the last bot had chosen. */
  readonly isGiven: Readonly<Record<keyof Strategy, boolean>>;
  readonly mode?: "watch" | "standby";
  readonly threads: number;
  readonly seed: number;
  readonly backfill: number;
  readonly speed?: number;
  readonly startUpMs?: number;
  readonly redisUrl?: string;
  readonly handover?: Handover;
}

/** None of these may wait. */
export interface LiveBotOutputs {
  readonly log: (line: string) => void;
  readonly alert: (line: string) => void;
  readonly onReport?: (handover: Handover) => void;
}

/** Play waits at most this long for any file, and for the verdict on whether the database may be used. */
const FILE_MS = 3000;
const STOPPING_POLL_MS = 100;

/** Settles when the bot has stopped. Rejects with an InputError for a token or a database that cannot be used. */
export async function runLiveBot(input: LiveBotInput, outputs: LiveBotOutputs, signal: AbortSignal): Promise<void> {
  const { dbFile, venue, token, handover, speed, backfill } = input;
  const { server } = venue;
  const log = (line: string): void => outputs.log(hideSecrets(line));
  const build = getOwnBuild();
  let bot: Bot | undefined;
  const getBot = (): Bot => bot ?? raise(new Error("the bot is still starting"));
  while ((await askBot(dbFile)).report?.activity === "stopping" && !signal.aborted) await sleep(STOPPING_POLL_MS);
  const socket = await listenAsBot(dbFile, {
    getReport: () => getBot().describe(),
    onCommand: (command) => getBot().command(command),
  });

  const warnings: Log = { info: log, warn: (line) => (bot ? bot.monitor.warn(line) : log(`warning: ${line}`)) };
  const [last, waiting = [], openPlanners] = await Promise.all([
    handover?.report ?? waitAtMost(clock, FILE_MS, readLastReport(dbFile)),
    waitAtMost(clock, FILE_MS, takeWaitingRecords(dbFile)),
    preparePlanners(input, warnings),
  ]);
  const previous = last?.server === server ? last : undefined;
  const files = makeFileWriter(socket);
  // The fallback planner has the bot's own build, and a thread that starts now, so that it needs no disk in its turn.
  const fallback = new Runner({ build });
  if (input.mode !== "watch") fallback.prepare([DEFAULT_PLANNER], 1);
  let hasPlayed = handover?.hasPlayed ?? false;
  let endRecorder = async (): Promise<void> => {};
  let onFirstOpened: (refusal: string | null) => void = () => {};
  const opening = new Promise<string | null>((resolve) => {
    onFirstOpened = resolve;
  });
  const publish = (report: BotReport): void => {
    // A bot whose supervisor was killed did not stop because anybody asked it to.
    files.write(report.stopReason === SUPERVISOR_GONE ? { ...report, stopReason: null } : report);
    outputs.onReport?.({ report, build: bot?.player.chooser?.next.build, hasPlayed });
  };

  bot = new Bot({
    ...input,
    ...{ clock, signal, log, build, openPlanners, previous },
    client: new GameClient({ server, token, fetch: makeBotFetch(server) }),
    folder: process.cwd(),
    fallback: fallback.run,
    resumed: resumeChoice(input, previous),
    timeScale: speed ? 1 / speed : (previous?.timeScale ?? 1),
    alert: (line) => outputs.alert(hideSecrets(line)),
    reporting: { ...input, publish },
    onAccepted: () => {
      hasPlayed = true;
      publish(getBot().describe());
    },
    startRecorder: (listener, onReplaced) => {
      const recorder = startRecorderProcess({ dbFile, server, token, backfill, isRestart: hasPlayed }, listener, {
        onFirstOpened,
        onReplaced,
      });
      endRecorder = recorder.end;
      return recorder;
    },
  });
  for (const record of waiting) bot.monitor.journal.add(record);
  logStart(input, last, warnings);
  // Nothing that goes wrong beside the game loop is worth a game.
  process.on("uncaughtException", (error) =>
    warnings.warn(`an unexpected error: ${hideSecrets(describeError(error))}`),
  );
  // A bot that is restarted plays on whatever has become of its database.
  const ready = hasPlayed ? undefined : waitAtMost(clock, FILE_MS, opening, signal);
  try {
    void bot.player.tryPrograms();
    await bot.run(ready?.then((refusal) => refusal && raise(new InputError(refusal))));
  } finally {
    const ending = [keepUnstored(dbFile, bot, log), files.flush(), endRecorder(), fallback.close()];
    await waitAtMost(clock, FILE_MS, Promise.allSettled(ending));
    socket.close();
  }
}

function raise(error: Error): never {
  throw error;
}

/** After a death the whole choice goes on. After a new start it does only within a contest, and the flags win. */
function resumeChoice({ handover, isGiven }: LiveBotInput, previous?: BotReport): ChooserOptions["resumed"] {
  if (handover) return { ...handover.report.choice, programs: handover.report.programs, build: handover.build };
  if (!previous?.seenGame || previous.role === "watching") return undefined;
  const { planners, policy, isPaused } = previous.choice;
  return {
    isPaused,
    policy: isGiven.policy ? undefined : policy,
    ...(isGiven.planners ? { programs: {} } : { planners, programs: previous.programs }),
  };
}

/** BullMQ is loaded only here, so that it costs nothing without REDIS_URL. */
async function preparePlanners({ redisUrl: url }: LiveBotInput, { info, warn }: Log): Promise<OpenPlanners> {
  const remote = url === undefined ? undefined : await import("@slalom/experiments/remote");
  return (build) => {
    const runner = new Runner({ build, onOutput: info });
    const workers = url === undefined ? undefined : remote?.addWorkers(runner, { url, warn });
    return {
      version: build.version,
      run: (workers ?? runner).run,
      chooseOptional: (policy, required, seed) => runner.chooseOptional(policy, required, seed),
      prepare: (planners, threads) => runner.prepare(planners, threads),
      close: async () => void (await Promise.all([runner.close(), workers?.close()])),
    };
  };
}

/** Keeps the status file and the key on disk. A stalled disk holds one of libuv's threads, and later reports wait in its place. */
function makeFileWriter(socket: BotSocket): { write(report: BotReport): void; flush(): Promise<void> } {
  let latest: BotReport | undefined;
  let writing: Promise<void> | undefined;
  const drain = async (): Promise<void> => {
    for (let report = latest; report; report = latest) {
      latest = undefined;
      await writeLastReport(report).catch(() => {});
      await socket.keepKey().catch(() => {});
    }
    writing = undefined;
  };
  return {
    write: (report) => {
      latest = report;
      writing ??= drain();
    },
    flush: async () => writing,
  };
}

function logStart({ venue, handover }: LiveBotInput, last: BotReport | null | undefined, { info, warn }: Log): void {
  const proxy = findProxy(venue.server, process.env);
  if (proxy) info(`reaching ${venue.server} through the proxy at ${proxy.host}`);
  if (venue.isPractice) info("this is a practice contest: to play a real one, set GAME_SERVER and TOKEN");
  if (!last || last.stopReason !== null || handover?.report.stopReason) return;
  const time = new Date(last.at).toLocaleString("sv");
  warn(`the last bot did not stop in good order: it was killed or crashed, or its machine went down, at ${time}`);
}

async function keepUnstored(dbFile: string, { unstored }: Bot, log: (line: string) => void): Promise<void> {
  const numGames = unstored.filter(({ kind }) => kind === "game").length;
  if (numGames === 0) return;
  const file = await saveWaitingRecords(dbFile, unstored);
  const fate = file
    ? `wait in ${file}, and the next start stores them`
    : "are lost, but the next start fetches the results";
  log(`the records of ${formatCount(numGames, "game")} could not be stored. They ${fate}.`);
}
