/**
 * The one owner of secrets: it knows which settings are secret, and takes them out of text and of environments. Each
 * secret is replaced by the name of its setting.
 */
import { unescape as unescapeText } from "node:querystring";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { InputError } from "./error";

type Variables = NodeJS.ReadOnlyDict<string>;

const NAMES = "TOKEN|REDIS_URL|SLALOM_WEBHOOK|SLALOM_\\w*PASSWORD";
const NAME = new RegExp(`^(${NAMES})$`, "i");
/** A line of `.env` shows its secret by the name, even if the value is short, commented out or was edited since. */
const ASSIGNMENT = new RegExp(`\\b(${NAMES})[ \\t]*=[ \\t]*(?:"[^"\\n]+"|'[^'\\n]+'|["']?[^\\s"']+)`, "g");
/** Shorter values, and shorter pieces of a value, would also match ordinary text. */
const SHORTEST = { value: 6, piece: 12 };
/** The token of the practice arena is public. */
export const PRACTICE_TOKEN = "practice";
const STORE = "slalom secrets";

/** Keeps the secrets among `settings`, for this thread and those that it starts later. The environment's always count. */
export function registerSecrets(...settings: Variables[]): void {
  setEnvironmentData(STORE, [...listRegisteredSecrets(), ...settings]);
}

export function hasSecrets(): boolean {
  return listSecrets().length > 0;
}

export function hideSecrets(text: string): string {
  return hide(text, SHORTEST.piece);
}

/** For text that may have been cut in the middle of a secret. It hides short pieces too, and so perhaps an ordinary word. */
export function hideCutSecrets(text: string): string {
  return hide(text, SHORTEST.value);
}

/** A planner's command must hold no secret, because the command is stored and shown as the planner's name. */
export function refuseSecretsIn(planners: readonly string[]): void {
  const commands = planners.flatMap((text) => /\b(?:cmd|text):(.*)/s.exec(text)?.[1] ?? []);
  if (listSecrets().some(([, value]) => commands.some((command) => command.includes(value))))
    throw new InputError("a planner's command has the token or another secret in it, which a program must not get");
}

export function withoutSecrets<Environment extends Variables>(environment: Environment): Environment {
  return Object.fromEntries(Object.entries(environment).filter((entry) => !isSecret(...entry))) as Environment;
}

/** A proxy's address is a secret only when it has a login. */
function isSecret(name: string, value = ""): boolean {
  return NAME.test(name) || (/proxy$/i.test(name) && value.includes("@"));
}

/** For handing on to a child process of our own. */
export const listRegisteredSecrets = (): Variables[] => (getEnvironmentData(STORE) as Variables[] | undefined) ?? [];

/** Longest first, since one secret may contain another. */
function listSecrets(): (readonly [name: string, value: string])[] {
  return [...listRegisteredSecrets(), process.env]
    .flatMap((variables) => Object.entries(variables).filter((entry) => isSecret(...entry)))
    .flatMap(([name, value = ""]) => listSecretParts(value.trim()).map((part) => [name, part] as const))
    .filter(([, value]) => value.length >= SHORTEST.value && value !== PRACTICE_TOKEN)
    .sort(([, a], [, b]) => b.length - a.length);
}

const isAddress = (value: string): boolean => /^\w+:\/\//.test(value) && URL.canParse(value);

/** An address's host and words such as "webhooks" are ordinary text. Its password and its long keys are not. */
function listSecretParts(value: string): string[] {
  if (!isAddress(value)) return [value];
  const { password, pathname, search } = new URL(value);
  const keys = (pathname + search).split(/[/?&=]/).filter((key) => key.length >= SHORTEST.piece);
  return [value, password, unescapeText(password), ...keys];
}

function hide(text: string, pieceLength: number): string {
  const secrets = listSecrets();
  let rest = secrets.reduce((left, [name, value]) => left.replaceAll(value, name), text);
  for (const [name, value] of secrets.filter(([, value]) => !isAddress(value))) {
    for (let end = pieceLength; end <= value.length; end++) {
      const [before = "", ...afters] = rest.split(value.slice(end - pieceLength, end));
      rest = [before, ...afters.map((after) => dropSharedStart(after, value.slice(end)))].join(name);
    }
  }
  return rest.replace(ASSIGNMENT, "$1=$1");
}

function dropSharedStart(text: string, other: string): string {
  let length = 0;
  while (length < other.length && text[length] === other[length]) length++;
  return text.slice(length);
}
