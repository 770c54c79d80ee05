/** Where the rest of this build is. Every chunk of the bundle lies in its `dist` folder. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

export const COMMAND_FILE = fileURLToPath(new URL("slalom.js", import.meta.url));
export const SWAGGER_FOLDER = fileURLToPath(new URL("swagger-ui", import.meta.url));

/**
 * The dashboard's Next project, or nothing if it cannot be built. `start` passes its choice on in SLALOM_PAGES, and a
 * checkout's launcher names the script that builds it in SLALOM_BUILDER. An installed copy has it ready.
 */
export async function findPages(signal: AbortSignal): Promise<string | undefined> {
  const { SLALOM_PAGES: chosen, SLALOM_BUILDER: builder } = process.env;
  if (chosen || !builder) return chosen || fileURLToPath(new URL("../../web", import.meta.url));

  // The builder stops when its standard input closes, however this process ends.
  const child = spawn(process.execPath, [builder], { stdio: ["pipe", "pipe", "inherit"] });
  signal.addEventListener("abort", () => child.stdin.end());
  const [folder, [code]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  return code === 0 && !signal.aborted ? folder.trim() : undefined;
}
