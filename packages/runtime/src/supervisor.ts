/** The one restart loop, and its child's side. They talk through messages, which unlike signals also work on Windows. */
import { type ChildProcess, fork, type Serializable } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { setCommandName } from "./command";
import { describeError } from "./error";
import { BUILD_FOLDER, COMMAND_NAME } from "./installation";
import { listRegisteredSecrets, registerSecrets } from "./secrets";

interface Supervision<Input> {
  /** The child's name in messages and in `ps`, such as "bot". */
  readonly name: string;
  /** The child's script, in the build's folder. */
  readonly file: string;
  readonly execArgv?: readonly string[];
  readonly stderr?: "inherit" | "pipe";
  /** Asks the child to stop, for the signal's reason. It is killed if that takes longer than `stopMs`. */
  readonly signal: AbortSignal;
  readonly stopMs?: number;
  /** Each new child gets this from `joinSupervisor`. Unlike arguments and the environment, it may hold secrets. */
  readonly getInput: () => Input;
  readonly onStart?: (child: ChildProcess) => void;
  /** Told of each end that `signal` did not ask for. The child is restarted unless this returns false, or throws. */
  readonly onDeath: (cause: string, code: number | null) => unknown;
  /** Called each second, with the seconds since the child's last message. Nothing is counted before its first. */
  readonly onSilence?: (seconds: number, child: ChildProcess) => void;
}

/** Where memory is plentiful, V8 lets garbage pile up to four times what is in use. Slalom's heaps are small. */
export const SMALL_HEAP_FLAG = "--heap-growing-percent=30";
export const SUPERVISOR_GONE = "the process that started it is gone";

/** A child that has lived this long is restarted at once. One that keeps dying sooner waits longer each time. */
const HEALTHY_MS = 5000;
const PAUSE_MS = { first: 250, longest: 5000 };
const STOP_MS = 4000;
/** File calls and name look-ups share libuv's threads. A stalled disk can hold all of the usual four. */
const UV_THREADPOOL_SIZE = "16";
/** glibc would give each thread a heap of its own, and keep the free memory in each. */
const MALLOC_ARENA_MAX = "1";

/** Resolves once the child is gone for good. */
export async function supervise<Input>(options: Supervision<Input>): Promise<void> {
  const { name, signal, onDeath } = options;
  for (let pause = 0; !signal.aborted; pause = Math.min(PAUSE_MS.longest, 2 * pause + PAUSE_MS.first)) {
    const startedAt = performance.now();
    const [code, killedBy] = await runChild(options).catch((error) => [null, describeError(error)] as const);
    if (signal.aborted || onDeath(`the ${name} process ended with ${killedBy ?? `code ${code}`}`, code) === false)
      return;
    if (performance.now() - startedAt > HEALTHY_MS) pause = 0;
    await sleep(pause, undefined, { signal }).catch(() => {});
  }
}

async function runChild<Input>(options: Supervision<Input>): Promise<[code: number | null, signal: string | null]> {
  const { name, file, execArgv = [], stderr = "inherit", signal, stopMs = STOP_MS } = options;
  const child = fork(resolve(BUILD_FOLDER, file), [name], {
    env: { ...process.env, UV_THREADPOOL_SIZE, MALLOC_ARENA_MAX },
    execArgv: [SMALL_HEAP_FLAG, "--max-semi-space-size=4", ...execArgv],
    serialization: "advanced",
    stdio: ["ignore", "ignore", stderr, "ipc"],
    // In a process group of its own, the child hears of Ctrl-C only from us. On Windows it would get a console window.
    detached: process.platform !== "win32",
  });
  const exited = once(child, "exit") as Promise<[number | null, string | null]>;
  child.send?.({ input: options.getInput(), secrets: listRegisteredSecrets() }, () => {});
  const stop = (): void => {
    child.send({ stopReason: String(signal.reason) }, () => {});
    setTimeout(() => child.kill("SIGKILL"), stopMs).unref();
  };
  signal.addEventListener("abort", stop);

  // Seconds are counted rather than timed, so that a suspended machine does not look like a silent child.
  let silentSeconds: number | undefined;
  child.on("message", () => {
    silentSeconds = 0;
  });
  const timer = setInterval(() => silentSeconds !== undefined && options.onSilence?.(++silentSeconds, child), 1000);
  options.onStart?.(child);
  return exited.finally(() => {
    clearInterval(timer);
    signal.removeEventListener("abort", stop);
  });
}

/** The first thing that a supervised child does. `signal` aborts when the child should stop. */
export async function joinSupervisor<Input>(): Promise<{ input: Input; signal: AbortSignal }> {
  setCommandName(COMMAND_NAME);
  // It has had its effect here, and would slow down a team's own program.
  delete process.env.MALLOC_ARENA_MAX;
  process.stderr.on("error", () => {});
  const stopping = new AbortController();
  const { signal } = stopping;
  watchInterruption(stopping);
  process.on("message", ({ stopReason }: { stopReason?: string }) => stopReason && stopping.abort(stopReason));
  process.on("disconnect", () => stopping.abort(SUPERVISOR_GONE));
  if (!process.connected) stopping.abort(SUPERVISOR_GONE);
  const [{ input, secrets }] = await once(process, "message", { signal }).catch(() => process.exit());
  registerSecrets(...secrets);
  return { input, signal };
}

/** Does nothing in a process that has no supervisor. */
export function tellSupervisor(message: Serializable): void {
  if (process.connected) process.send?.(message, undefined, undefined, () => {});
}

/**
 * Aborts when a signal asks this process to stop, with the reason in words. A second signal changes nothing, since npm
 * passes on the one that the terminal has already sent.
 */
export function watchInterruption(controller = new AbortController()): AbortSignal {
  process.on("SIGINT", () => controller.abort("Ctrl-C (SIGINT)"));
  process.on("SIGBREAK", () => controller.abort("Ctrl-Break (SIGBREAK)"));
  process.on("SIGTERM", () => controller.abort("it was asked to terminate (SIGTERM)"));
  // Node undoes what nohup does to this signal, so the output tells whether the terminal matters.
  const isOnTerminal = process.stdout.isTTY && process.stderr.isTTY;
  process.on("SIGHUP", () => isOnTerminal && controller.abort("its terminal was closed (SIGHUP)"));
  return controller.signal;
}

export async function whenAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, "abort");
}
