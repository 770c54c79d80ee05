/** Starts a shell command so that neither it nor its children can outlive this process, and without our secrets. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";

export interface ProcessGroup {
  readonly child: ChildProcessWithoutNullStreams;
  kill(): void;
}

const SECRET = /^(TOKEN|REDIS_URL|SLALOM_(\w*PASSWORD|WEBHOOK))$/i;
/** Descriptor 3 is a pipe from this process. It closes however we end, and the watcher then kills its process group. */
const WITH_WATCHER = '(read _ <&3; kill -KILL 0) >/dev/null 2>&1 & exec /bin/sh -c "$1" 3<&-';

export function spawnGroup(command: string, variables: Readonly<Record<string, string>>): ProcessGroup {
  const env = { ...withoutSecrets(process.env), ...variables };
  if (process.platform === "win32") {
    // Node puts the child in a job object, which Windows ends with us.
    const child = spawn(command, { shell: true, env, windowsHide: true });
    const kill = (): void => {
      if (child.exitCode === null)
        spawn("taskkill", ["/pid", `${child.pid}`, "/t", "/f"]).on("error", () => child.kill());
    };
    return { child, kill };
  }

  const stdio = ["pipe", "pipe", "pipe", "pipe"] as const;
  const child = spawn("/bin/sh", ["-c", WITH_WATCHER, "sh", command], { detached: true, env, stdio: [...stdio] });
  const kill = (): void => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      // The group has ended already.
    }
    child.stdio[3]?.destroy();
  };
  return { child, kill };
}

/** A proxy's address is a secret only where it has a login. */
function withoutSecrets(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const isSecret = ([name, value]: [string, string | undefined]): boolean =>
    SECRET.test(name) || (/proxy$/i.test(name) && !!value?.includes("@"));
  const rest = { ...env };
  for (const [name] of Object.entries(env).filter(isSecret)) delete rest[name];
  return rest;
}
