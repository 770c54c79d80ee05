/**
 * Starts a shell command as a shell pipe would, but without our secrets, and so that none of its processes outlives ours.
 *
 * On POSIX this process gets two children, and waits for both, so nothing is left for process 1 to clean up:
 * - The wrapper is a shell that leads a new process group, and runs the command. Node gives a child sockets, which cannot be
 *   opened as `/dev/stdin`, so the wrapper puts `cat` on each standard stream to give the command real pipes.
 * - The watcher stops all that the command started. It does so when its standard input closes, however this process ends.
 */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { constants } from "node:os";
import type { Duplex } from "node:stream";
import { systemClock, waitAtMost } from "@slalom/runtime";
import { withoutSecrets } from "@slalom/runtime/secrets";

export interface ProcessGroup extends Pick<ChildProcessWithoutNullStreams, "stdin" | "stdout" | "stderr"> {
  /** Resolves when the command ends: with null for success, or else with words such as "code 3". */
  readonly ended: Promise<string | null>;
  /** Asks every process of the group to end, and kills any that is left after `graceMs`. */
  stop(graceMs: number): void;
}

/** A shell reports that a signal ended a command as this plus the signal's number. */
const SIGNAL_BASE = 128;
/** The wrapper follows a command that has left nothing behind within this time, which saves a search for its processes. */
const SETTLING_MS = 10;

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
/**
 * Sends SIGTERM after a line of input, and SIGKILL at the input's end. `timeout` leaves the process group, `setsid` leaves
 * the session, and `env -i` drops the mark that the command has in its environment. So where there is a /proc, `strays`
 * lists the processes outside the group that are in the session, have the mark, or descend from one that does.
 */
const WATCHER = `
leader=$1 mark=$2 PATH="/bin:/usr/bin:$PATH"
export LC_ALL=C
trap 'kill -s KILL -- "-$leader"' EXIT
descend() {
  read -r stat <"/proc/$1/stat" || return
  set -- "$1" \${stat##*") "}
  [ "$2" = Z ] || [ "$4" = "$leader" ] || echo "$1"
  for list in /proc/$1/task/*/children; do read -r children <"$list"; for child in $children; do descend "$child"; done; done
}
strays() {
  grep -lsE -e "$mark=" -e "[)] . [0-9]+ [0-9]+ $leader " /proc/[0-9]*/environ /proc/[0-9]*/stat |
    while IFS=/ read -r _ _ pid _; do descend "$pid"; done
}
read _ && { kill -s TERM -- "-$leader" $(strays | sort -u); read _; }
for _ in 1 2 3 4 5; do pids=$(strays); kill -s KILL -- "-$leader" $pids; [ "$pids" ] || break; done`;

/** Rejects if the system cannot start a process. */
export async function spawnGroup(command: string, variables: object, cwd?: string): Promise<ProcessGroup> {
  const mark = `SLALOM_PROGRAM_${randomBytes(8).toString("hex")}`;
  const env = { ...withoutSecrets(process.env), ...variables, [mark]: "1" };
  const isWindows = process.platform === "win32";
  const child = isWindows
    ? spawn(command, { env, cwd, shell: true, windowsHide: true })
    : spawn("/bin/sh", ["-c", WRAPPER, "sh", command], { env, cwd, detached: true, stdio: Array(4).fill("pipe") });
  await once(child, "spawn");
  const { pid, stdin, stdout, stderr } = child;
  const exit = once(child, "exit").then(([code, signal]) => signal ?? describeExit(code));
  if (isWindows) {
    // Node puts the child in a job object, which Windows ends with this process.
    const stop = (): unknown =>
      child.exitCode ?? spawn("taskkill", ["/pid", `${pid}`, "/t", "/f"]).on("error", () => child.kill());
    return { stdin, stdout, stderr, ended: exit, stop };
  }

  const control = (child.stdio[3] as Duplex).on("error", () => {});
  const ended = new Promise<string | null>((resolve) => {
    control.once("data", (line) => resolve(describeExit(Number.parseInt(String(line), 10))));
    control.once("close", () => resolve(exit));
  });
  const watcher = spawn("/bin/sh", ["-c", WATCHER, "sh", `${pid}`, mark], {
    detached: true,
    env: { ...env, [mark]: undefined },
    stdio: ["pipe", "ignore", "ignore"],
  });
  await once(watcher, "spawn").catch((error: unknown) => {
    for (const stream of child.stdio) stream?.destroy();
    throw error;
  });
  const orders = watcher.stdin.on("error", () => {});
  control.write("\n");

  const stop = async (graceMs: number): Promise<void> => {
    if ((await waitAtMost(systemClock, SETTLING_MS, exit)) === undefined) orders.write("\n");
    await waitAtMost(systemClock, graceMs, exit);
    orders.end();
  };
  return { stdin, stdout, stderr, ended, stop };
}

function describeExit(code: number): string | null {
  if (code === 0) return null;
  const [signal] = Object.entries(constants.signals).find(([, number]) => number === code - SIGNAL_BASE) ?? [];
  return signal ? `code ${code} (${signal})` : `code ${code}`;
}
