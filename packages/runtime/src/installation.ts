/** Where this copy of Slalom lies. Every file of the bundle is in one folder, so any of them can tell. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { InputError } from "./error";

export const BUILD_FOLDER = dirname(fileURLToPath(import.meta.url));

/** The root of the git checkout, which runs from `.builds/NAME/dist`. An installed copy has none. */
export const CHECKOUT =
  basename(join(BUILD_FOLDER, "../..")) === ".builds" ? join(BUILD_FOLDER, "../../..") : undefined;

/** How the user runs Slalom. A checkout has no `slalom` on the path. */
export const COMMAND_NAME = CHECKOUT ? "npm run -s slalom --" : "slalom";

/** Where the system keeps this user's application data. It is never inside a checkout. */
export function findUserDataFolder(): string {
  const { env, platform } = process;
  if (platform === "win32") return join(env.LOCALAPPDATA ?? join(homedir(), "AppData", "Local"), "slalom");
  if (platform === "darwin") return join(homedir(), "Library", "Application Support", "slalom");
  return join(env.XDG_DATA_HOME || join(homedir(), ".local", "share"), "slalom");
}

/** Runs one of a checkout's build scripts. Each prints its result as JSON, and stops when its standard input closes. */
export async function runBuildScript<Result>(
  script: string,
  args: readonly string[],
  signal?: AbortSignal,
): Promise<Result | { error: string; wasKilled?: boolean }> {
  if (!CHECKOUT) return { error: "it needs a checkout of Slalom, and this is an installed copy" };
  const child = spawn(process.execPath, [join(CHECKOUT, "scripts", script), ...args], {
    stdio: ["pipe", "pipe", "inherit"],
    signal,
  });
  const [output, [code, killedBy]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  return output ? JSON.parse(output) : { error: `its build ended with ${killedBy ?? `code ${code}`}`, wasKilled: true };
}

/** Builds the planners as they were at a commit, once. `id` is the commit's short name. */
export async function buildCommit(ref: string): Promise<{ id: string; folder: string }> {
  const built = await runBuildScript<{ id: string; folder: string }>("build-commit.js", [ref]);
  if ("error" in built) throw new InputError(`git:${ref}: ${built.error}`);
  return built;
}
