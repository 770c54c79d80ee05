/**
 * Reads a `.env` file strictly. A setting that is ignored can leave the dashboard without its password, so a line that
 * names a setting is either understood or refused. No message repeats a value, since values are secrets.
 */
import { InputError } from "@slalom/sim";
import { decode, decodeText } from "./decode";
import { fileError, type UserFile, warnAbout } from "./user-file";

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

/** The settings among `names` that the file gives. Variables of other programs are ignored. */
export function readEnv(file: UserFile, names: readonly string[]): Record<string, string> {
  const settings: Record<string, string> = {};
  for (const [i, untrimmed] of decodeText(file, "ascii").split("\n").entries()) {
    const line = untrimmed.trim();
    if (COMMENT.test(line)) continue;
    const batchForm = QUOTED_ASSIGNMENT.exec(line);
    const [, name = "", written = ""] = batchForm ?? ASSIGNMENT.exec(line) ?? [];
    if (!names.includes(name)) {
      const mentioned = findMention(line, name, names);
      if (mentioned)
        throw fileError(file, i + 1, `${mentioned} must be written as ${mentioned}=value, on a line of its own`);
      if (/^SLALOM_/i.test(name))
        warnAbout(file, i + 1, `${name} is ignored: it is not a setting that this file can hold`);
      continue;
    }

    const error: MakeError = (cause) => fileError(file, i + 1, `${name} ${cause}`);
    const value = (batchForm ? written : readValue(written, error)).trim();
    if (/[^ -~\t]/.test(value) && !isEncodingCertain(file))
      throw error("is in an encoding that is in doubt, such as a legacy code page: save the file as UTF-8");
    if (name in settings && settings[name] !== value) throw error("was set to something else on an earlier line");
    settings[name] = value;
  }
  return settings;
}

/** The setting that a line names without assigning it properly. `assigned` is the variable that the line does assign. */
function findMention(line: string, assigned: string, names: readonly string[]): string | undefined {
  const plain = line.normalize("NFKC").replace(/\p{Default_Ignorable_Code_Point}/gu, "");
  // Another program's value may well contain a word such as "token".
  const words = assigned
    ? [assigned, ...(plain.match(/(?<=[\s;:]|&&)\w+(?=\s*=)/g) ?? [])]
    : (plain.match(/\w+/g) ?? []);
  return words.map((word) => word.toUpperCase()).find((word) => names.includes(word));
}

/** A value that dotenv and a shell would read differently is refused. */
function readValue(written: string, error: MakeError): string {
  const [, inDoubleQuotes, inSingleQuotes, inBackticks] = QUOTED_VALUE.exec(written) ?? [];
  const literal = inSingleQuotes ?? inBackticks;
  if (literal !== undefined) return literal;
  const value = inDoubleQuotes ?? readBareValue(written, error);
  if (inDoubleQuotes !== undefined && /\\[nr]/.test(value))
    throw error("has \\n or \\r, a line break in double quotes: use single quotes");
  if (EXPANSION.test(value)) throw error("refers to a variable or a command: write the value itself, in single quotes");
  return value;
}

function readBareValue(written: string, error: MakeError): string {
  if (/^\s*["'“‘]/.test(written))
    throw error("has a quote that is curly or never closed, or text after the closing quote");
  const value = written.split(/\s#/)[0]?.trim() ?? "";
  if (value.includes("#")) throw error("has a # in it, which starts a comment: put the value in quotes");
  if (/\s\w+=|(;|&&)\s*(\$env:)?[A-Z_]+\s*=|;\s|\s&|[;\\]$/.test(value))
    throw error(
      "seems to be followed by more of a command: give each setting its own line, or put the value in quotes",
    );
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
