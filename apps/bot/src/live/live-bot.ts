/**
 * A bot on a real server. Its thread only ever exchanges messages: planners and programs have threads of their own, the
 * database has a process, and files are written in the background, one at a time.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { askBot, listenAsBot } from "@slalom/db/bot-control";
import { readLastReport, writeLastReport } from "@slalom/db/bot-report";
import { GameClient } from "@slalom/protocol";
import { systemClock as clock, describeError, waitAtMost } from "@slalom/runtime";
import { hideSecrets } from "@slalom/runtime/secrets";
import { SUPERVISOR_GONE } from "@slalom/runtime/supervisor";
import { DEFAULT_PLANNER, getOwnBuild, Runner } from "@slalom/solver";
import { BackgroundTask } from "../background-task";
import { Bot } from "../bot";
import { makeFetch } from "../connection/http";
import { findProxy } from "../connection/proxy";
import type { BotOutputs, BotSettings } from "../contracts";
import { startRecorderProcess } from "./recorder-link";
import { keepWaitingRecords, takeWaitingRecords } from "./waiting-records";

export type LiveBotInput = BotSettings & { readonly token: string; readonly redisUrl?: string };

/** Play waits at most this long for any file. */
const FILE_MS = 3000;
const STOPPING_POLL_MS = 100;

/** Settles when the bot has stopped. Rejects with an InputError for a token or a database that cannot be used. */
export async function runLiveBot(input: LiveBotInput, outputs: BotOutputs, signal: AbortSignal): Promise<void> {
  const { dbFile, venue, token, handover, backfill, redisUrl: url } = input;
  const { server } = venue;
  const log = (line: string): void => outputs.log(hideSecrets(line));
  const warn = (line: string): void => bot.monitor.warn(hideSecrets(line));
  const build = getOwnBuild();
  // BullMQ is loaded only here, so that it costs nothing without REDIS_URL.
  const remote = url === undefined ? undefined : await import("@slalom/experiments/remote");
  while ((await askBot(dbFile)).report?.activity === "stopping" && !signal.aborted) await sleep(STOPPING_POLL_MS);
  const last = handover?.report ?? (await waitAtMost(clock, FILE_MS, readLastReport(dbFile)));
  const socket = await listenAsBot(dbFile, {
    getReport: () => bot.describe(),
    onCommand: (given) => bot.command(given),
  });

  // A stalled disk holds one of libuv's threads, and later reports wait in its place.
  const saving = new BackgroundTask(async () => {
    const report = bot.describe();
    // A bot whose supervisor was killed did not stop because anybody asked it to.
    if (report.stopReason === SUPERVISOR_GONE) report.stopReason = null;
    await writeLastReport(report).catch(() => {});
    await socket.keepKey().catch(() => {});
  });
  // The fallback planner has the bot's own build, and a thread that starts now, so that it needs no disk in its turn.
  const fallback = new Runner({ build, onOutput: log });
  if (input.mode !== "watch") fallback.prepare([DEFAULT_PLANNER], 1);
  const bot: Bot = new Bot({
    ...{ ...input, clock, signal, log, build, fallback: fallback.run },
    client: new GameClient({ server, token, fetch: makeFetch(server) }),
    previous: last?.server === server ? last : undefined,
    alert: (line) => outputs.alert?.(hideSecrets(line)),
    publish: (state) => {
      saving.request();
      outputs.publish?.(state);
    },
    startRecorder: (listener) =>
      startRecorderProcess({ dbFile, server, token, backfill, isRestart: handover?.hasPlayed ?? false }, listener),
    openPlanners: (build) => {
      const runner = new Runner({ build, onOutput: log });
      const workers = url === undefined ? undefined : remote?.addWorkers(runner, { url, warn });
      return {
        // A test game has no state. It must show what happens on this machine.
        run: (planner, task) => ((task.state && workers) || runner).run(planner, task),
        chooseOptional: runner.chooseOptional.bind(runner),
        prepare: runner.prepare.bind(runner),
        close: async () => void (await Promise.all([runner.close(), workers?.close()])),
      };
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
    await bot.run();
  } finally {
    const keeping = keepWaitingRecords(dbFile, journal.records, log);
    await waitAtMost(clock, FILE_MS, Promise.all([keeping, saving.running, fallback.close()]));
    socket.close();
  }
}
