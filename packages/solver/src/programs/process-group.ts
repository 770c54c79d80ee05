/**
 * Starts a shell command as a shell pipe would, but without our secrets, and so that none of its processes outlives ours.
 *
 * On POSIX this process gets two children, and waits for both, so nothing is left for process 1 to clean up:
 * - The wrapper is a shell that leads a new process group, and runs the command. Node gives a child sockets, which cannot be
 *   opened as `/dev/stdin`, so the wrapper puts `cat` on each standard stream to give the command real pipes.
 * - The watcher kills that group when its standard input closes, which happens however this process ends.
 */
import { type ChildProcess, type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import type { Duplex } from "node:stream";

export interface ProcessGroup extends Pick<ChildProcessWithoutNullStreams, "stdin" | "stdout" | "stderr"> {
  /** Resolves when the command ends: with null for success, or else with words such as "code 3". */
  readonly ended: Promise<string | null>;
  /** Asks every process of the group to end, and kills any that is left after `graceMs`. */
  stop(graceMs: number): void;
}

const SECRET = /^(TOKEN|REDIS_URL|SLALOM_(\w*PASSWORD|WEBHOOK))$/i;
/** A shell reports that a signal ended a command as this plus the signal's number. */
const SIGNAL_BASE = 128;

/**
 * The wrapper starts when a line on descriptor 3 says that the watcher is there, and writes the command's exit code to that
 * descriptor. Every shell survives SIGTERM, so that it outlives its children and collects their exit codes. The relays inherit
 * the ignoring of that signal, because a quick command can end before a relay has run its first line.
 */
const WRAPPER = `
read _ <&3 || exit
relay() { PATH="$PATH:/bin:/usr/bin"; exec cat -u; }
run() { trap : TERM; /bin/sh -c "trap 'exit 143' TERM; $1" 3>&- 4>&-; echo $? >&3; }
trap '' TERM
relay | { run "$1" 2>&1 >&4 | relay >&2; } 4>&1 | relay`;
const WATCHER = 'read _; kill -s KILL -- "-$1"';

/** Rejects if the system cannot start a process. */
export async function spawnGroup(command: string, variables: Readonly<Record<string, string>>): Promise<ProcessGroup> {
  const env = { ...removeSecrets(process.env), ...variables };
  if (process.platform === "win32") return spawnOnWindows(command, env);

  const stdio = ["pipe", "pipe", "pipe", "pipe"] as const;
  const wrapper = spawn("/bin/sh", ["-c", WRAPPER, "sh", command], { detached: true, env, stdio: [...stdio] });
  await once(wrapper, "spawn");
  const { pid = Number.NaN, stdin, stdout, stderr } = wrapper;
  const control = (wrapper.stdio[3] as Duplex).on("error", () => {});
  const exit = waitForExit(wrapper);
  const ended = new Promise<string | null>((resolve) => {
    control.once("data", (line) => resolve(describeExit(Number.parseInt(String(line), 10))));
    control.once("close", () => resolve(exit));
  });

  try {
    const watcher = spawn("/bin/sh", ["-c", WATCHER, "sh", `${pid}`], {
      detached: true,
      env,
      stdio: ["pipe", "ignore", "ignore"],
    });
    await once(watcher, "spawn");
    void exit.then(() => watcher.stdin.destroy());
  } catch (error) {
    for (const stream of wrapper.stdio) stream?.destroy();
    throw error;
  }
  control.write("\n");

  const stop = (graceMs: number): void => {
    // Once the wrapper has gone, the watcher kills the rest.
    if (wrapper.exitCode !== null || wrapper.signalCode !== null) return;
    signalGroup(pid, "SIGTERM");
    const timer = setTimeout(() => signalGroup(pid, "SIGKILL"), graceMs);
    void exit.then(() => clearTimeout(timer));
  };
  return { stdin, stdout, stderr, ended, stop };
}

/** Node puts the child in a job object, which Windows ends with this process. */
async function spawnOnWindows(command: string, env: NodeJS.ProcessEnv): Promise<ProcessGroup> {
  const child = spawn(command, { shell: true, env, windowsHide: true });
  await once(child, "spawn");
  const stop = (): void => {
    if (child.exitCode === null)
      spawn("taskkill", ["/pid", `${child.pid}`, "/t", "/f"]).on("error", () => child.kill());
  };
  return { stdin: child.stdin, stdout: child.stdout, stderr: child.stderr, ended: waitForExit(child), stop };
}

function waitForExit(child: ChildProcess): Promise<string | null> {
  return new Promise((resolve) => child.once("exit", (code, signal) => resolve(signal ?? describeExit(code ?? 0))));
}

function describeExit(code: number): string | null {
  if (code === 0) return null;
  const [signal] = Object.entries(constants.signals).find(([, number]) => number === code - SIGNAL_BASE) ?? [];
  return signal ? `code ${code} (${signal})` : `code ${code}`;
}

function signalGroup(leader: number, signal: NodeJS.Signals): void {
  try {
    process.kill(-leader, signal);
  } catch {
    // The group has ended already.
  }
}

/** A proxy's address is a secret only when it has a login. */
export function removeSecrets(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const isSecret = ([name, value]: [string, string | undefined]): boolean =>
    SECRET.test(name) || (/proxy$/i.test(name) && !!value?.includes("@"));
  const rest = { ...env };
  for (const [name] of Object.entries(env).filter(isSecret)) delete rest[name];
  return rest;
}
