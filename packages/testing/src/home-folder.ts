import { mkdtempSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";

/** Gives this process and all that it starts an empty home folder, since Slalom keeps backups there. Returns the clean-up. */
export function setup(): () => void {
  const folder = mkdtempSync(join(tmpdir(), "slalom-home-"));
  // npm keeps the user's registry and downloads.
  process.env.npm_config_userconfig ??= join(homedir(), ".npmrc");
  process.env.npm_config_cache ??= join(homedir(), ".npm");
  Object.assign(process.env, { HOME: folder, USERPROFILE: folder, LOCALAPPDATA: folder });
  for (const name of ["XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "SLALOM_DATA"]) delete process.env[name];
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
