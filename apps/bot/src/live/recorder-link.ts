/** The recorder as a process of its own, which is restarted when it dies. */
import { Supervisor } from "@slalom/runtime/supervisor";
import { summariseStderr } from "@slalom/solver/trouble";
import { type BirpcReturn, createBirpc } from "birpc";
import type { RecorderApi, RecorderListener } from "../contracts";
import type { RecorderHandle } from "../monitoring/journal";

export interface RecorderInput {
  readonly dbFile: string;
  readonly server: string;
  readonly token: string;
  readonly backfill: number;
  /** Whether a recorder has had the database open before, so that a missing file means a loss. */
  readonly isRestart: boolean;
}

export interface LinkListener extends RecorderListener {
  /** A recorder's first call, before which it hears nothing. `refusal` says why Slalom must not use the file. */
  opened(refusal: string | null): void;
}

/** The recorder's heap is small, and optimising Prisma's WebAssembly would cost more time than it saves. */
const NODE_FLAGS = ["--max-semi-space-size=2", "--heap-growing-percent=30", "--wasm-tiering-budget=2000000000"];
const STDERR_CHARACTERS = 2000;

export function startRecorderProcess(
  input: RecorderInput,
  listener: RecorderListener,
  { onFirstOpened, onReplaced }: { onFirstOpened: (refusal: string | null) => void; onReplaced: () => void },
): RecorderHandle & { end(): Promise<void> } {
  let recorder: BirpcReturn<RecorderApi, LinkListener> | undefined;
  let death: string | undefined;
  let stderr = "";
  let markOpened = (): void => {};
  const firstOpening = new Promise<void>((resolve) => {
    markOpened = resolve;
  });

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
      const opened = (refusal: string | null): void => {
        recorder = rpc;
        markOpened();
        if (death) onReplaced();
        else onFirstOpened(refusal);
      };
      const rpc = createBirpc<RecorderApi, LinkListener>(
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
      markOpened();
      listener.warn(`restarting the recorder: ${death}`);
    },
  });
  return {
    store: async (record) => {
      await firstOpening;
      return recorder ? recorder.store(record) : { kind: "transient", cause: String(death) };
    },
    keepQuiet: (from, until) => void recorder?.keepQuiet(from, until),
    idle: async () => recorder?.idle(),
    close: async () => recorder?.close(),
    replace: () => supervisor.kill(),
    end: () => supervisor.stop("the bot has stopped"),
  };
}
