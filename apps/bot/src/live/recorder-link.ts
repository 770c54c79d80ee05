/** The recorder as a process of its own, which is restarted when it dies. */
import type { ChildProcess } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { systemClock, waitAtMost } from "@slalom/runtime";
import { supervise } from "@slalom/runtime/supervisor";
import { summariseStderr } from "@slalom/solver/trouble";
import { type BirpcReturn, createBirpc } from "birpc";
import type { RecorderHandle, RecorderListener } from "../contracts";

/** `isRestart` says that a recorder has had the database open before, so that a missing file means a loss. */
export type RecorderInput = { dbFile: string; server: string; token: string; backfill: number; isRestart: boolean };

/** The recorder's heap is small, and optimising Prisma's WebAssembly would cost more time than it saves. */
const NODE_FLAGS = ["--max-semi-space-size=2", "--wasm-tiering-budget=2000000000"];
const STDERR_CHARACTERS = 2000;
const CLOSE_MS = 1000;

export function startRecorderProcess(input: RecorderInput, listener: RecorderListener): RecorderHandle {
  let running: ChildProcess | undefined;
  let recorder: BirpcReturn<RecorderHandle, RecorderListener> | undefined;
  let death: string | undefined;
  let stderr = "";
  const events = new EventEmitter();
  const refusal = once(events, "settled").then(([cause]) => cause);
  const closing = new AbortController();

  const supervising = supervise({
    ...{ name: "recorder", file: "recorder-process.js", execArgv: NODE_FLAGS, stderr: "pipe", stopMs: 0 },
    signal: closing.signal,
    getInput: () => ({ ...input, isRestart: input.isRestart || death !== undefined }),
    onStart: (child) => {
      running = child;
      stderr = "";
      child.stderr?.setEncoding("utf8").on("data", (text: string) => {
        stderr = (stderr + text).slice(-STDERR_CHARACTERS);
      });
      // A recorder hears nothing before it has made this call.
      const opened = (cause?: string): void => {
        recorder = rpc;
        events.emit("settled", cause);
        listener.opened();
      };
      const post = (message: object): unknown => child.send(message, () => {});
      const on = (onMessage: (message: unknown) => void): void => void child.on("message", onMessage);
      const channel = { post, on, eventNames: ["keepQuiet" as const], timeout: -1 };
      const rpc = createBirpc<RecorderHandle, RecorderListener>({ ...listener, opened }, channel);
    },
    onDeath: (cause) => {
      death = stderr.trim() ? `${cause}: ${summariseStderr(stderr)}` : cause;
      recorder?.$close(new Error(death));
      recorder = undefined;
      events.emit("settled");
      listener.warn(`restarting the recorder: ${death}`);
    },
  });
  return {
    refusal,
    store: (record) => refusal.then(() => recorder?.store(record) ?? { kind: "transient", cause: String(death) }),
    keepQuiet: (from, until) => void recorder?.keepQuiet(from, until),
    idle: async () => recorder?.idle(),
    replace: () => running?.kill("SIGKILL"),
    close: async () => {
      await waitAtMost(systemClock, CLOSE_MS, Promise.allSettled([recorder?.close()]));
      closing.abort("the bot has stopped");
      await supervising;
    },
  };
}
