/**
 * A live bot. The player gets a thread and the recorder gets a process. The calling thread runs the monitor, and after
 * the start it never waits for a file or a terminal either.
 */
import { fork } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { Worker } from "node:worker_threads";
import { lockForBot } from "@slalom/db/bot-lock";
import { readStatusFile, writeStatusFile } from "@slalom/db/status-file";
import { systemClock as clock, waitAtMost, describeError, InputError } from "@slalom/runtime";
import { removeSecrets } from "@slalom/solver";
import type { PlayListener, RecorderApi, RecorderListener } from "./contracts";
import type { PlayThreadApi, PlayThreadData } from "./entries/play-thread";
import type { RecorderProcessData } from "./entries/recorder-process";
import type { RecorderHandle } from "./monitoring/journal";
import { Monitor, type MonitorOptions } from "./monitoring/monitor";
import { redact } from "./redact";
import { PlannerStore } from "./reload/planner-store";
import { connect, findEntry } from "./rpc";
import { TaskQueue } from "./task-queue";

export interface LiveBotOptions
  extends Required<Pick<MonitorOptions<PlayThreadApi>, "log" | "signal" | "monitoring" | "isRestart" | "onAccepted">> {
  readonly play: PlayThreadData;
  readonly recording: Omit<RecorderProcessData, "server">;
  readonly speed: number | undefined;
  /** Bots with the same owner share reloaded planners, so a bot that `start` restarts keeps its version. */
  readonly owner: string;
}

/** The recorder's heap is small, and optimising Prisma's WebAssembly would cost more time than it saves. */
const RECORDER_FLAGS = ["--max-semi-space-size=2", "--heap-growing-percent=30", "--wasm-tiering-budget=2000000000"];
const PLAY_LIMITS = { maxYoungGenerationSizeMb: 8 };
/** How long a stop waits for the last write of the status file. */
const STATUS_FILE_MS = 300;
const STDERR_CHARACTERS = 200;

/** Settles when the bot has stopped. Rejects with an InputError for a token or a database that cannot be used. */
export async function runLiveBot({ play, recording, owner, ...options }: LiveBotOptions): Promise<void> {
  const { dbFile } = recording;
  const startUpWarnings: string[] = [];
  const unlock = tryToLock(dbFile, startUpWarnings);
  const previous = readStatusFile(dbFile);
  if (previous && !previous.isStopped) startUpWarnings.push(describeDeath(previous.at));

  const store = new PlannerStore(dbFile);
  const statusWrites = new TaskQueue(1);
  const monitor: Monitor<PlayThreadApi> = new Monitor({
    ...options,
    clock,
    backfill: recording.backfill,
    strategy: play.strategy,
    wasUnhealthy: Boolean(previous?.diagnosis),
    monitoring: {
      ...options.monitoring,
      publish: (heartbeat) => {
        statusWrites.push(() => writeStatusFile(dbFile, heartbeat));
        options.monitoring.publish(heartbeat);
      },
    },
    startPlayer: (listener) => startPlayThread(play, listener),
    startRecorder: (listener, onDeath) =>
      startRecorderProcess({ ...recording, server: play.server }, listener, onDeath),
    prepare: async () => {
      for (const warning of startUpWarnings) monitor.logger.warn(warning);
      await store.follow(owner, async (version) => {
        await monitor.player.loadVersion(version);
        await monitor.beat();
      });
    },
    onRolledBack: (failed, restored) => void store.withdraw(failed, restored),
  });
  // Nothing that goes wrong on this thread is worth a game.
  const warnOfError = (error: unknown): void =>
    monitor.logger.warn(`an unexpected error: ${redact(describeError(error), play.secrets)}`);
  process.on("uncaughtException", warnOfError);
  try {
    await monitor.run();
  } finally {
    await waitAtMost(clock, STATUS_FILE_MS, statusWrites.flush());
    unlock();
  }
}

/** Only another bot's lock is a reason not to play. */
function tryToLock(dbFile: string, warnings: string[]): () => void {
  try {
    return lockForBot(dbFile);
  } catch (error) {
    if (error instanceof InputError) throw error;
    warnings.push(`the database cannot be locked, so \`status\` will not see this bot: ${describeError(error)}`);
    return () => {};
  }
}

function describeDeath(at: number): string {
  const time = new Date(at).toLocaleString("sv");
  return `the last bot did not stop in good order: it was killed or crashed, or its machine went down, at ${time}`;
}

function startPlayThread(data: PlayThreadData, listener: PlayListener): PlayThreadApi {
  const worker = new Worker(findEntry("play-thread"), {
    workerData: data,
    resourceLimits: PLAY_LIMITS,
    stdout: true,
    stderr: true,
  });
  // Node would pass on what a planner prints with a blocking write.
  for (const input of [worker.stdout, worker.stderr])
    createInterface({ input }).on("line", (line) => listener.info(redact(line, data.secrets)));
  const { remote, close } = connect<PlayThreadApi>(worker, listener);
  worker.on("error", (error) => close(new Error(`an unexpected error: ${redact(describeError(error), data.secrets)}`)));
  worker.on("exit", (code) => close(new Error(`the playing thread exited with code ${code}`)));
  return remote;
}

function startRecorderProcess(
  data: RecorderProcessData,
  listener: RecorderListener,
  onDeath: (cause: string) => void,
): RecorderHandle {
  const child = fork(findEntry("recorder-process"), [JSON.stringify(data)], {
    env: removeSecrets(process.env),
    execArgv: RECORDER_FLAGS,
    serialization: "advanced",
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let stderr = "";
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-STDERR_CHARACTERS);
  });
  const channel = { postMessage: (message: object) => child.send(message, () => {}), on: child.on.bind(child) };
  const { remote, close } = connect<RecorderApi>(channel, listener);
  const ended = once(child, "close")
    .then(([code, signal]) => `its process ended with ${signal ?? `code ${code}`}`, describeError)
    .then((ending) => {
      const cause = stderr.trim() ? `${ending}: ${stderr.trim().replace(/\s+/g, " ")}` : ending;
      onDeath(cause);
      close(new Error(`the recorder has died: ${cause}`));
    });
  return {
    api: remote,
    kill: async () => {
      child.kill("SIGKILL");
      await ended;
    },
  };
}
