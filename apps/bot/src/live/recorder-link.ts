/** The recorder as a process of its own, which is restarted when it dies. */
import { EventEmitter, once } from "node:events";
import { systemClock, waitAtMost } from "@slalom/runtime";
import { Supervisor } from "@slalom/runtime/supervisor";
import { summariseStderr } from "@slalom/solver/trouble";
import { type BirpcReturn, createBirpc } from "birpc";
import type { RecorderApi, RecorderHandle, RecorderListener } from "../contracts";

export interface RecorderInput {
  readonly dbFile: string;
  readonly server: string;
  readonly token: string;
  readonly backfill: number;
  /** Whether a recorder has had the database open before, so that a missing file means a loss. */
  readonly isRestart: boolean;
}

/** The recorder's heap is small, and optimising Prisma's WebAssembly would cost more time than it saves. */
const NODE_FLAGS = ["--max-semi-space-size=2", "--heap-growing-percent=30", "--wasm-tiering-budget=2000000000"];
const STDERR_CHARACTERS = 2000;
const CLOSE_MS = 1000;

export function startRecorderProcess(input: RecorderInput, listener: RecorderListener): RecorderHandle {
  let recorder: BirpcReturn<RecorderApi, RecorderListener> | undefined;
  let death: string | undefined;
  let stderr = "";
  const events = new EventEmitter();
  const refusal = once(events, "settled").then(([cause]) => cause);

  const supervisor = new Supervisor({
    name: "recorder",
    file: new URL("recorder-process.js", import.meta.url),
    execArgv: NODE_FLAGS,
    stderr: "pipe",
    stopMs: 0,
    getInput: () => ({ ...input, isRestart: input.isRestart || death !== undefined }),
    onStart: (child) => {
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
      const rpc = createBirpc<RecorderApi, RecorderListener>(
        { ...listener, opened },
        {
          post: (message) => child.send(message, () => {}),
          on: (onMessage) => void child.on("message", onMessage),
          eventNames: ["keepQuiet"],
          timeout: -1,
        },
      );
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
    replace: () => supervisor.kill(),
    close: async () => {
      await waitAtMost(systemClock, CLOSE_MS, Promise.allSettled([recorder?.close()]));
      await supervisor.stop("the bot has stopped");
    },
  };
}
