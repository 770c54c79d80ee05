/** Everything that is read from the environment or from `.env`. A variable in the environment overrides the file. */
import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { loadFile, readEnv } from "@slalom/formats";
import { normaliseServer } from "@slalom/protocol";
import { InputError } from "@slalom/sim";
import { log } from "./output/terminal";
import { PRACTICE_USER } from "./practice-user";

const NAMES = [
  "GAME_SERVER",
  "TOKEN",
  "REDIS_URL",
  "SLALOM_DB",
  "SLALOM_PASSWORD",
  "SLALOM_VIEW_PASSWORD",
  "SLALOM_HOSTS",
  "SLALOM_WEBHOOK",
  "SLALOM_BACKFILL",
] as const;

export type Settings = Readonly<Partial<Record<(typeof NAMES)[number], string>>>;

export async function loadSettings(): Promise<Settings> {
  // Python's virtual environments are often in a folder of this name.
  const hasFile = existsSync(".env") && !statSync(".env").isDirectory();
  const fromFile = hasFile ? readEnv(await loadFile(".env", "env"), NAMES) : {};
  return Object.fromEntries(NAMES.map((name) => [name, (process.env[name] ?? fromFile[name])?.trim() || undefined]));
}

export function requireCredentials({ GAME_SERVER, TOKEN }: Settings): { server: string; token: string } {
  if (!GAME_SERVER || !TOKEN) {
    const missing = GAME_SERVER ? "TOKEN is" : TOKEN ? "GAME_SERVER is" : "GAME_SERVER and TOKEN are";
    throw new InputError(`${missing} not set, in the environment or in .env`);
  }
  return { server: normaliseServer(GAME_SERVER), token: TOKEN };
}

/** The launcher sets SLALOM_DATA to `data/` in a checkout, and otherwise to the user's data folder. */
export async function databaseFile(flag: string | undefined): Promise<string> {
  if (flag?.trim() === "") throw new InputError("--db needs a file name");
  const written = flag ?? (await loadSettings()).SLALOM_DB ?? join(process.env.SLALOM_DATA ?? "data", "slalom.db");
  const expanded = expandHome(written);
  // Slalom 0.2.0 took `~` literally, so a team's records may be in a folder of that name.
  if (expanded === written || existsSync(expanded) || !existsSync(written)) return expanded;
  log(`warning: using ${resolve(written)}, because ${expanded} does not exist. Move the database there.`);
  return resolve(written);
}

/** Expands a leading `~` or `$HOME`. No shell does that in `.env`, in quotes, or in `--db=~/team.db`. */
export function expandHome(path: string): string {
  return path.replace(/^(~|\$HOME|\$\{HOME\})(?=$|[/\\])/, () => homedir());
}

const SECRETS = ["SLALOM_WEBHOOK", "REDIS_URL", "TOKEN", "SLALOM_PASSWORD", "SLALOM_VIEW_PASSWORD"] as const;
/** A shorter value would also match ordinary text. */
const SHORTEST_SECRET = 6;

/** Puts each secret's name in place of its value. The practice token is no secret. */
export function redact(text: string, settings: Settings): string {
  return SECRETS.reduce((rest, name) => {
    const value = settings[name] ?? "";
    return value.length < SHORTEST_SECRET || value === PRACTICE_USER.token ? rest : rest.replaceAll(value, name);
  }, text);
}

/** A planner's command must hold no secret, because the command is stored and shown as the planner's name. */
export function refuseSecretsIn(commands: readonly string[], settings: Settings): void {
  if (commands.some((command) => command.includes(":") && redact(command, settings) !== command))
    throw new InputError("a planner's command has the token or another secret in it, which a program must not get");
}
