/**
 * Reads a `.env` file strictly. A setting that is ignored can leave the dashboard without its password, so a line that
 * names a setting is either understood or refused. No message repeats a value, since values are secrets.
 */
import { InputError } from "@slalom/sim";
import { decode, decodeText } from "./decode";
import { makeFileError, type UserFile, warnAbout } from "./user-file";

type MakeError = (cause: string) => Error;

/** In a shell script, a batch file or an INI file. */
const COMMENT = /^(#|;|\/\/|::|@?rem(\s|$))/i;
/** `NAME=value` or `NAME: value`, after the word that a shell, a batch file or PowerShell needs. */
const ASSIGNMENT = /^(?:export\s+|set\s+|\$env:)?(\w+)\s*(?:=|:\s)(.*)$/is;
/** A batch file's `set "NAME=value"`. */
const QUOTED_ASSIGNMENT = /^set\s+"(\w+)=([^"]*)"$/i;
const QUOTED_VALUE = /^\s*(?:"([^"]*)"|'([^']*)'|`([^`]*)`)\s*(?:#.*)?$/s;
/** What a shell would replace: `${NAME}`, `$(command)`, or a value that is only `$NAME` or `%NAME%`. A path may start with `${HOME}/`. */
const EXPANSION = /\$\{(?!HOME\}\/)\w|\$\(|^\$[A-Z_]+$|^%[A-Z_]+%$/;
/** A further assignment, a command that runs Slalom, or a shell's mark between two commands or lines. */
const MORE_OF_A_COMMAND = /\s\w+=|(;|&&)\s*(\$env:)?[A-Z_]+\s*=|\s(npm|npx|slalom)\s|;\s|\s&|[;\\]$/;

/** The settings among `names` that the file gives. Variables of other programs are ignored. */
export function readEnv(file: UserFile, names: readonly string[]): Record<string, string> {
  // Windows tools append a line in their own encoding, whatever the file's is. Such a line would decode to nonsense.
  const bytes = Buffer.from(file.bytes);
  if (bytes.includes(0) && names.some((name) => bytes.includes(name)))
    throw makeFileError(file, undefined, "it mixes UTF-16 with another encoding: write it again as UTF-8");

  const settings: Record<string, string> = {};
  for (const [i, untrimmed] of decodeText(file, "ascii").split("\n").entries()) {
    const line = untrimmed.trim();
    if (COMMENT.test(line)) continue;
    const batchForm = QUOTED_ASSIGNMENT.exec(line);
    const [, name = "", written = ""] = batchForm ?? ASSIGNMENT.exec(line) ?? [];
    if (!names.includes(name)) {
      const mentioned = name ? findMisplaced(name, written, names) : findMention(line, names);
      if (mentioned)
        throw makeFileError(file, i + 1, `${mentioned} must be written as ${mentioned}=value, on a line of its own`);
      if (/^SLALOM_/i.test(name))
        warnAbout(file, i + 1, `${name} is ignored: it is not a setting that this file can hold`);
      continue;
    }

    const error: MakeError = (cause) => makeFileError(file, i + 1, `${name} ${cause}`);
    const value = (batchForm ? written : readValue(written, names, error)).trim();
    if (/[^ -~\t]/.test(value) && !isEncodingCertain(file))
      throw error("is in an encoding that is in doubt, such as a legacy code page: save the file as UTF-8");
    if (name in settings && settings[name] !== value) throw error("was set to something else on an earlier line");
    settings[name] = value;
  }
  return settings;
}

/** The setting that a line with no assignment names, in any case or width, and even as `SLALOM-PASSWORD`. */
function findMention(line: string, names: readonly string[]): string | undefined {
  const plain = line.normalize("NFKC").replace(/\p{Default_Ignorable_Code_Point}/gu, "");
  return names.find((name) => new RegExp(`\\b${name.replaceAll("_", "[ ._-]?")}\\b`, "i").test(plain));
}

/** The setting that the assignment of another variable names. That variable's value may well have a word such as "token". */
function findMisplaced(variable: string, value: string, names: readonly string[]): string | undefined {
  const assigned = [variable, ...(value.match(/(?<=[\s;:]|&&)\w+(?=\s*=)/g) ?? [])];
  return names.find((name) => assigned.some((word) => word.toUpperCase() === name)) ?? findJoined(value, names);
}

/** A line that is appended to a file with no final line break joins the last value, as in `A=1TOKEN=b`. */
function findJoined(value: string, names: readonly string[]): string | undefined {
  return names.find((name) => new RegExp(`(?<![_?])${name}=`).test(value));
}

/** A value that dotenv and a shell would read differently is refused. */
function readValue(written: string, names: readonly string[], error: MakeError): string {
  const [, inDoubleQuotes, inSingleQuotes, inBackticks] = QUOTED_VALUE.exec(written) ?? [];
  if (inBackticks?.includes(" ")) throw error("is in backticks, which a shell runs as a command: use single quotes");
  const literal = inSingleQuotes ?? inBackticks;
  if (literal !== undefined) return literal;
  const value = inDoubleQuotes ?? readBareValue(written, names, error);
  if (inDoubleQuotes !== undefined && /\\[nr]/.test(value))
    throw error("has \\n or \\r, a line break in double quotes: use single quotes");
  if (EXPANSION.test(value)) throw error("refers to a variable or a command: write the value itself, in single quotes");
  return value;
}

function readBareValue(written: string, names: readonly string[], error: MakeError): string {
  if (/^\s*["'“‘]/.test(written))
    throw error("has a quote that is curly or never closed, or text after the closing quote");
  const value = written.split(/\s#/)[0]?.trim() ?? "";
  if (/#|\s\/\/|\\ /.test(value))
    throw error("has #, // or a backslash before a space, which other readers do not take as text: quote the value");
  if (MORE_OF_A_COMMAND.test(value) || findJoined(value, names))
    throw error("seems to be followed by a command or a setting: give each setting its own line, or quote the value");
  return value;
}

function isEncodingCertain(file: UserFile): boolean {
  try {
    return decode(file).guess === undefined;
  } catch (error) {
    // The message of that error would show a part of the value.
    if (error instanceof InputError) return false;
    throw error;
  }
}
