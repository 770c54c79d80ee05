/**
 * Reads a `.env` file with dotenv. A setting that is dropped or cut can leave the dashboard without its password, so a
 * line that names a setting is refused unless it was read whole. No message repeats a value, since values are secrets.
 */
import { parse } from "dotenv";
import { decodeText } from "./decode";
import { makeFileError, type UserFile, warnAbout } from "./user-file";

/** In a shell script, a batch file or an INI file. */
const COMMENT = /^(#|;|\/\/|::|@?rem(\s|$))/i;
/** The name, and the value without a comment after it. */
const ASSIGNMENT = /^(?:export\s+)?(\w+)\s*(?:=|:\s)\s*("[^"]*"|'[^']*'|`[^` ]*`|.*?)\s*(?:(?<=[\s"'])#.*)?$/s;
/** A shell would run what stands in backticks, so they count as quotes only around one word. */
const QUOTED = /^(["']|`(?!.* ))((?!.*\1.).*)\1$/s;
/** What a shell would replace: `${NAME}`, `$(command)`, or a value that is only `$NAME` or `%NAME%`. A path may start with `${HOME}/`. */
const EXPANSION = /\$\{(?!HOME\}\/)\w|\$\(|^\$[A-Z_]+$|^%[A-Z_]+%$/;
/** A stray quote, a further assignment, a command that runs Slalom, or a shell's mark between commands or lines. */
const MORE_THAN_A_VALUE = /^["'`“‘]|\s\w+=|(;|&&)\s*(\$env:)?[A-Z_]+\s*=|\s(npm|npx|slalom)\s|[;\\](\s|$)|\s(&|\/\/)/;

/** The settings among `names` that the file gives. Variables of other programs are ignored. */
export function readEnv(file: UserFile, names: readonly string[]): Record<string, string> {
  // Windows tools append a line in their own encoding, whatever the file's is. Such a line would decode to nonsense.
  const bytes = Buffer.from(file.bytes);
  if (bytes.includes(0) && names.some((name) => bytes.includes(name)))
    throw makeFileError(file, undefined, "it mixes UTF-16 with another encoding: write it again as UTF-8");
  const text = decodeText(file, "save it as UTF-8. --encoding, as for shift_jis, applies only to other files");
  const values = parse(text);

  const lines = text.split("\n").map((line) => line.trim());
  for (const [i, line] of lines.entries()) {
    if (COMMENT.test(line)) continue;
    const [, name = "", written = ""] = ASSIGNMENT.exec(line) ?? [];
    const [, quote, value = written] = QUOTED.exec(written) ?? [];
    const refuse = (cause: string): Error => makeFileError(file, i + 1, cause);
    if (!names.includes(name)) {
      const setting = name ? findAssigned(line, names) : findMention(line, names);
      if (setting) throw refuse(`${setting} must be written as NAME=value, on a line of its own`);
      if (/^SLALOM_/i.test(name)) warnAbout(file, i + 1, `${name} is ignored: it is not a setting of this file`);
    } else if (!quote && (MORE_THAN_A_VALUE.test(value) || findAssigned(value, names))) {
      throw refuse(`${name} has more than a value on its line: give it a line of its own, or use single quotes`);
    } else if (quote !== "'" && EXPANSION.test(value)) {
      throw refuse(`${name} refers to a variable or a command: write the value itself, in single quotes`);
    } else if (values[name] !== value) {
      throw refuse(`${name} is set again to something else, or has a # or \\n, which needs single quotes`);
    }
  }
  return Object.fromEntries(Object.entries(values).filter(([name]) => names.includes(name)));
}

/** The setting that a line with no assignment names, in any case or width, and even as `SLALOM-PASSWORD`. */
function findMention(line: string, names: readonly string[]): string | undefined {
  const plain = line.normalize("NFKC").replace(/\p{Default_Ignorable_Code_Point}/gu, "");
  return names.find((name) => new RegExp(`\\b${name.replaceAll("_", "[ ._-]?")}\\b`, "i").test(plain));
}

/** The setting that a text assigns, as `token=a` does. A line appended to a file with no final line break gives `A=1TOKEN=b`. */
function findAssigned(text: string, names: readonly string[]): string | undefined {
  const isAssigned = (name: string): boolean => new RegExp(`(^|[\\s;:]|&&)${name}\\s*=|^${name}:`, "i").test(text);
  return names.find((name) => isAssigned(name) || new RegExp(`(?<![_?])${name}=`).test(text));
}
