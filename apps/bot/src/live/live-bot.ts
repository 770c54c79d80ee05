/**
 * A bot on a real server. Its thread only ever exchanges messages: planners and programs have threads of their own, the
 * database has a process, and files are written in the background, one at a time.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { askBot, type BotSocket, listenAsBot } from "@slalom/db/bot-control";
import { type BotReport, readLastReport, type Strategy, writeLastReport } from "@slalom/db/bot-report";
import { GameClient } from "@slalom/protocol";
import { systemClock as clock, describeError, waitAtMost } from "@slalom/runtime";
import { hideSecrets } from "@slalom/runtime/secrets";
import { SUPERVISOR_GONE } from "@slalom/runtime/supervisor";
import { type Build, DEFAULT_PLANNER, getOwnBuild, Runner } from "@slalom/solver";
import { Bot } from "../bot";
import type { ChooserOptions } from "../choice/chooser";
import { makeBotFetch } from "../connection/http";
import { findProxy } from "../connection/proxy";
import type { Venue } from "../contracts";
import { startRecorderProcess } from "./recorder-link";
import { keepWaitingRecords, takeWaitingRecords } from "./waiting-records";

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
  const { dbFile, venue, token, handover, speed, backfill, redisUrl: url } = input;
  const { server } = venue;
  const log = (line: string): void => outputs.log(hideSecrets(line));
  const warn = (line: string): void => bot.monitor.warn(hideSecrets(line));
  const build = getOwnBuild();
  // BullMQ is loaded only here, so that it costs nothing without REDIS_URL.
  const remote = url === undefined ? undefined : await import("@slalom/experiments/remote");
  while ((await askBot(dbFile)).report?.activity === "stopping" && !signal.aborted) await sleep(STOPPING_POLL_MS);
  const last = handover?.report ?? (await waitAtMost(clock, FILE_MS, readLastReport(dbFile)));
  const previous = last?.server === server ? last : undefined;
  const socket = await listenAsBot(dbFile, {
    getReport: () => bot.describe(),
    onCommand: (given) => bot.command(given),
  });

  const files = makeFileWriter(socket);
  let hasPlayed = handover?.hasPlayed ?? false;
  const publish = (report: BotReport): void => {
    // A bot whose supervisor was killed did not stop because anybody asked it to.
    files.write(report.stopReason === SUPERVISOR_GONE ? { ...report, stopReason: null } : report);
    outputs.onReport?.({ report, build: bot.player.chooser?.next.build, hasPlayed });
  };
  // The fallback planner has the bot's own build, and a thread that starts now, so that it needs no disk in its turn.
  const fallback = new Runner({ build, onOutput: log });
  if (input.mode !== "watch") fallback.prepare([DEFAULT_PLANNER], 1);
  const bot: Bot = new Bot({
    ...input,
    ...{ clock, signal, log, build, previous },
    client: new GameClient({ server, token, fetch: makeBotFetch(server) }),
    fallback: fallback.run,
    resumed: resumeChoice(input, previous),
    hasTakenOver: handover?.report.role === "playing",
    timeScale: speed ? 1 / speed : (previous?.timeScale ?? 1),
    // A bot that is restarted plays on at once, whatever has become of its database.
    patienceMs: hasPlayed ? 0 : FILE_MS,
    alert: (line) => outputs.alert(hideSecrets(line)),
    reporting: { ...input, publish },
    startRecorder: (listener) =>
      startRecorderProcess({ dbFile, server, token, backfill, isRestart: hasPlayed }, listener),
    openPlanners: (build) => {
      const runner = new Runner({ build, onOutput: log });
      const workers = url === undefined ? undefined : remote?.addWorkers(runner, { url, warn });
      return {
        version: build.version,
        // A test game has no state. It must show what happens on this machine.
        run: (planner, task) => ((task.state && workers) || runner).run(planner, task),
        chooseOptional: runner.chooseOptional.bind(runner),
        prepare: runner.prepare.bind(runner),
        close: () => Promise.all([runner.close(), workers?.close()]),
      };
    },
    onAccepted: () => {
      hasPlayed = true;
      bot.monitor.reportChanged();
    },
  });
  const { journal } = bot.monitor;
  // Nothing that goes wrong beside the game loop is worth a game.
  process.on("uncaughtException", (error) => warn(`an unexpected error: ${describeError(error)}`));
  const proxy = findProxy(server, process.env);
  if (proxy) log(`reaching ${server} through the proxy at ${proxy.host}`);
  if (venue.isPractice) log("this is a practice contest: to play a real one, set GAME_SERVER and TOKEN");
  if (last?.stopReason === null)
    warn(`the last bot was killed or crashed, or its machine went down, at ${new Date(last.at).toLocaleString("sv")}`);
  try {
    for (const record of (await waitAtMost(clock, FILE_MS, takeWaitingRecords(dbFile))) ?? []) journal.add(record);
    void bot.player.chooser?.tryPrograms();
    await bot.run();
  } finally {
    await waitAtMost(
      clock,
      FILE_MS,
      Promise.all([keepWaitingRecords(dbFile, journal.records, log), files.flush(), fallback.close()]),
    );
    socket.close();
  }
}

/** After a death the whole choice goes on. After a new start only the team's changes do, and flags win over those. */
function resumeChoice({ handover, isGiven }: LiveBotInput, previous?: BotReport): ChooserOptions["resumed"] {
  if (handover) return { ...handover.report.choice, programs: handover.report.programs, build: handover.build };
  if (!previous?.seenGame || previous.role === "watching" || previous.endsAt < clock.wall()) return undefined;
  const { choice, flags, programs } = previous;
  const isKept = (part: keyof Strategy): boolean => !isGiven[part] && !isDeepStrictEqual(choice[part], flags[part]);
  return {
    isPaused: choice.isPaused,
    ...(isKept("policy") && { policy: choice.policy }),
    ...(isKept("planners") && { planners: choice.planners, programs }),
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
