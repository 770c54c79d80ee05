/** Finds the settings, once. Only the process that the user started does so: its children are handed what it found. */
import { lstatSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { normaliseServer } from "@slalom/protocol";
import { InputError } from "@slalom/runtime";
import { CHECKOUT, findUserDataFolder } from "@slalom/runtime/installation";
import { registerSecrets } from "@slalom/runtime/secrets";
import { warn } from "./output/terminal";
import { SETTING_NAMES, SETTINGS } from "./settings-schema";

export type Settings = Readonly<Partial<typeof SETTINGS._output>>;

/** These run no program and store nothing, so a broken `.env` stops them only in a line that they need. */
const NEED_NO_SECRETS = ["eval", "draw", "generate", "ceiling", "status", "stop", "reload", "use"];

const FOLDERS = [".", CHECKOUT ?? "."];

let loaded: Promise<Settings> | undefined;

/** To be called before each command, so that the secrets are known before any program can print one. */
export async function prepareSettings(command: string): Promise<void> {
  loaded = undefined;
  if (!NEED_NO_SECRETS.includes(command)) await loadSettings();
}

export function loadSettings(): Promise<Settings> {
  loaded ??= readSettings(process.env, FOLDERS);
  return loaded;
}

/** The environment comes first, and then the `.env` of each folder in turn. */
export async function readSettings(
  environment: NodeJS.Dict<string>,
  folders: readonly string[],
  names = SETTING_NAMES,
): Promise<Settings> {
  const files: NodeJS.Dict<string>[] = [];
  for (const path of new Set(folders.map((folder) => relative(".", join(folder, ".env")))))
    files.push(await readEnvFile(path, names));
  // A token belongs to the server that its own file names, and must not be sent to another file's.
  const [{ GAME_SERVER, TOKEN } = {}, overridden] = files.filter((file) => file.GAME_SERVER || file.TOKEN);
  if (overridden) warn("GAME_SERVER and TOKEN are taken from this folder's .env, and not from the checkout's");
  const sources: NodeJS.Dict<string>[] = [
    environment,
    { GAME_SERVER: GAME_SERVER ?? "", TOKEN: TOKEN ?? "" },
    ...files,
  ];
  const findValue = (name: string): string | undefined => sources.find((source) => name in source)?.[name];
  const values = Object.fromEntries(names.map((name) => [name, findValue(name)?.trim() || undefined]));
  const { data, error } = SETTINGS.partial().safeParse(values);
  if (data) return data;
  throw new InputError(error.issues.map(({ path, message }) => `${path.join()} ${message}`).join(", and "));
}

async function readEnvFile(path: string, names: readonly string[]): Promise<NodeJS.Dict<string>> {
  // Python's virtual environments are often in a folder of this name. A link to a missing file is an error.
  const options = { throwIfNoEntry: false };
  if (!lstatSync(path, options) || statSync(path, options)?.isDirectory()) return {};
  const { loadFile, readEnv } = await import("@slalom/formats");
  // A reader of only some settings would take the others for misspelt ones.
  const written = readEnv(await loadFile(path, "env", undefined, names === SETTING_NAMES ? warn : undefined), names);
  // A value that another source overrides is still a secret.
  registerSecrets(written);
  // A relative name means the same database from every folder.
  const SLALOM_DB = written.SLALOM_DB && resolve(dirname(path), expandHome(written.SLALOM_DB));
  return Object.fromEntries(Object.entries({ ...written, SLALOM_DB }).filter(([, value]) => value));
}

export function requireCredentials({ GAME_SERVER, TOKEN }: Settings): { server: string; token: string } {
  if (GAME_SERVER && TOKEN) return { server: normaliseServer(GAME_SERVER), token: TOKEN };
  if (!GAME_SERVER && !TOKEN) throw new InputError("GAME_SERVER and TOKEN are not set, in the environment or in .env");
  const [missing, given] = TOKEN ? ["GAME_SERVER", "TOKEN"] : ["TOKEN", "GAME_SERVER"];
  throw new InputError(
    `${missing} is not set, although ${given} is: set both, in the environment or in the same .env, or neither to practise`,
  );
}

export async function chooseDatabaseFile(flag: string | undefined): Promise<string> {
  if (flag?.trim() === "") throw new InputError("--db needs a file name");
  const folder = process.env.SLALOM_DATA || (CHECKOUT ? join(CHECKOUT, "data") : findUserDataFolder());
  // A monitor must get the bot's status even while another line of `.env` is broken.
  const name = flag ?? (await (loaded ?? readSettings(process.env, FOLDERS, ["SLALOM_DB"]))).SLALOM_DB;
  return expandHome(name ?? join(folder, "slalom.db"));
}

/** Expands a leading `~` or `$HOME`. No shell does that in `.env`, in quotes, or in `--db=~/team.db`. */
export function expandHome(path: string): string {
  return path.replace(/^(~|\$HOME|\$\{HOME\})(?=$|[/\\])/, () => homedir());
}
