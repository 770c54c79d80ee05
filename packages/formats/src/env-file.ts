import { parse } from "dotenv";
import { decodeText } from "./decode";
import { fileError, type UserFile } from "./user-file";

/** The settings among `names` that a `.env` file gives. No message repeats a value. */
export function readEnv(file: UserFile, names: readonly string[]): Record<string, string> {
  const settings: Record<string, string> = {};
  for (const [i, text] of decodeText(file, "ascii").split("\n").entries()) {
    const line = text.trim().replace(/^(set |\$env:)/i, "");
    const name = names.find((each) => new RegExp(`^(export\\s+)?${each}\\b`).test(line));
    if (!name) continue;

    const value = parse(line)[name]?.trim();
    const error = (cause: string): Error => fileError(file, i + 1, `${name} ${cause}`);
    if (value === undefined) throw error(`must be written as ${name}=value`);
    if (/^["'“‘]/.test(value)) throw error("has a quote that is curly, or never closed");
    if (/=\s*[^\s"'#]+#/.test(line)) throw error("has a # in it, which starts a comment: put the value in quotes");
    if (name in settings && settings[name] !== value) throw error("was set to something else on an earlier line");
    settings[name] = value;
  }
  return settings;
}
