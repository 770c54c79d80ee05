/** Everything that is read from the environment or from `.env`. A variable in the environment overrides the file. */
import { existsSync, lstatSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { loadFile, readEnv } from "@slalom/formats";
import { normaliseServer } from "@slalom/protocol";
import { InputError } from "@slalom/sim";
import { warn } from "./output/terminal";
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

/** A command may load the settings several times, and prints each warning only once. */
const printedWarnings = new Set<string>();

export async function loadSettings(): Promise<Settings> {
  // Python's virtual environments are often in a folder of this name. A link to a missing file is an error.
  const isFolder = existsSync(".env") && statSync(".env").isDirectory();
  const hasFile = !isFolder && lstatSync(".env", { throwIfNoEntry: false });
  const fromFile = hasFile ? readEnv(await loadFile(".env", "env", undefined, warnOnce), NAMES) : {};
  return Object.fromEntries(NAMES.map((name) => [name, (process.env[name] ?? fromFile[name])?.trim() || undefined]));
}

function warnOnce(message: string): void {
  // In a child of `start`, the parent has printed the warning already.
  if (!process.connected && !printedWarnings.has(message)) warn(message);
  printedWarnings.add(message);
}

export function requireCredentials({ GAME_SERVER, TOKEN }: Settings): { server: string; token: string } {
  if (!GAME_SERVER || !TOKEN) {
    const missing = GAME_SERVER ? "TOKEN is" : TOKEN ? "GAME_SERVER is" : "GAME_SERVER and TOKEN are";
    throw new InputError(`${missing} not set, in the environment or in .env`);
  }
  return { server: normaliseServer(GAME_SERVER), token: TOKEN };
}

/** The launcher sets SLALOM_DATA to `data/` in a checkout, and otherwise to the user's data folder. */
export async function chooseDatabaseFile(flag: string | undefined): Promise<string> {
  if (flag?.trim() === "") throw new InputError("--db needs a file name");
  const written = flag ?? (await loadSettings()).SLALOM_DB ?? join(process.env.SLALOM_DATA ?? "data", "slalom.db");
  const expanded = expandHome(written);
  // Slalom 0.2.0 took `~` literally, so a team's records may be in a folder of that name.
  if (expanded === written || existsSync(expanded) || !existsSync(written)) return expanded;
  warn(`using ${resolve(written)}, because ${expanded} does not exist. Move the database there.`);
  return resolve(written);
}

/** Expands a leading `~` or `$HOME`. No shell does that in `.env`, in quotes, or in `--db=~/team.db`. */
export function expandHome(path: string): string {
  return path.replace(/^(~|\$HOME|\$\{HOME\})(?=$|[/\\])/, () => homedir());
}

const SECRETS = ["SLALOM_WEBHOOK", "REDIS_URL", "TOKEN", "SLALOM_PASSWORD", "SLALOM_VIEW_PASSWORD"] as const;
/** A shorter value would also match ordinary text. */
const SHORTEST_SECRET = 6;

/** The secrets that are set, by name. The practice token is not a secret. */
export function listSecrets(settings: Settings): Record<string, string> {
  const entries = SECRETS.map((name) => [name, settings[name] ?? ""] as const);
  return Object.fromEntries(
    entries.filter(([, value]) => value.length >= SHORTEST_SECRET && value !== PRACTICE_USER.token),
  );
}

/** Puts each secret's name in place of its value. */
export function redact(text: string, settings: Settings): string {
  return Object.entries(listSecrets(settings)).reduce((rest, [name, value]) => rest.replaceAll(value, name), text);
}

/** A planner's command must hold no secret, because the command is stored and shown as the planner's name. */
export function refuseSecretsIn(commands: readonly string[], settings: Settings): void {
  if (commands.some((command) => command.includes(":") && redact(command, settings) !== command))
    throw new InputError("a planner's command has the token or another secret in it, which a program must not get");
}
