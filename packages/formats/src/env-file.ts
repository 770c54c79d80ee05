import { InputError } from "@slalom/sim";
import { decodeText } from "./decode";
import { fileError, type UserFile } from "./user-file";

/** The settings among `names` that a `.env` file gives, by dotenv's rules. No message repeats a value. */
export function readEnv(file: UserFile, names: readonly string[]): Record<string, string> {
  const settings: Record<string, string> = {};
  for (const [i, text] of decodeText(file, "ascii").split("\n").entries()) {
    const [, name = "", rest = ""] = /^\s*(?:export\s+|set\s+|\$env:)?(\w+)(.*)$/is.exec(text) ?? [];
    if (!names.includes(name)) continue;

    const error = (cause: string): Error => fileError(file, i + 1, `${name} ${cause}`);
    const written = /^\s*(?:=|:\s)(.*)$/s.exec(rest)?.[1];
    if (written === undefined) throw error(`must be written as ${name}=value`);
    const value = readValue(written, error);
    if (/[^ -~\t]/.test(value) && !isEncodingCertain(file))
      throw error(
        "is in an encoding that is in doubt, such as cp1251 or another legacy code page: save the file as UTF-8",
      );
    if (name in settings && settings[name] !== value) throw error("was set to something else on an earlier line");
    settings[name] = value;
  }
  return settings;
}

/** What dotenv would cut or change without a word is refused. */
function readValue(written: string, error: (cause: string) => Error): string {
  const [, mark, quoted] = /^\s*(["'`])(.*?)\1\s*(?:#.*)?$/s.exec(written) ?? [];
  if (quoted !== undefined) {
    if (mark === '"' && /\\[nr]/.test(quoted))
      throw error("has \\n or \\r, a line break in double quotes: use single quotes");
    return quoted.trim();
  }
  if (/^\s*["'“‘]/.test(written)) throw error("has a quote that is curly, or never closed");
  const [value = ""] = written.split(/\s#/);
  if (value.includes("#")) throw error("has a # in it, which starts a comment: put the value in quotes");
  return value.trim();
}

function isEncodingCertain(file: UserFile): boolean {
  try {
    return decodeText(file) === decodeText(file, "ascii");
  } catch (error) {
    // Its message would show a part of the value.
    if (error instanceof InputError) return false;
    throw error;
  }
}
