import { stripVTControlCharacters } from "node:util";
import { hideCutSecrets, hideSecrets } from "@slalom/runtime/secrets";
import { findErrorLine } from "../trouble";

/** What is stored, and how much before it is searched for the error, in characters. */
const KEPT = { lines: 20, characters: 2000, searched: 32_000, errorLine: 300 };
/** A longer line is cut, and so is what is passed on in one run. */
const LONGEST_LINE = 2 ** 16;
const MOST_PASSED_ON = 2 ** 25;
/** What dash or bash prints when our SIGTERM ends its child. */
const SHELL_NOTICES = /(?:Terminated(?:: 15)?|(?:\/bin\/)?sh: line \d+: +\d+ Terminated.*)\n/g;

/**
 * Where a program's standard error enters Slalom. Secrets are hidden in whole lines, before anything is cut or passed on.
 * Resolves with the last lines. If a long stack has pushed the error out of them, the error comes first.
 */
export async function readStderr(
  chunks: AsyncIterable<string>,
  onLines: (lines: string) => void,
  isStopped: () => boolean,
): Promise<string> {
  let recent = "";
  let total = 0;
  for await (const text of readCleanLines(chunks)) {
    const lines = isStopped() ? text.replace(SHELL_NOTICES, "") : text;
    recent = (recent + lines).slice(-KEPT.searched);
    if (lines === "" || total > MOST_PASSED_ON) continue;
    total += lines.length;
    onLines(total > MOST_PASSED_ON ? `${lines}\n(The rest is left out.)\n` : lines);
  }
  const lines = recent.trimEnd().split(/\r*\n|\r/);
  const tail = lines.slice(-KEPT.lines).join("\n").slice(-KEPT.characters);
  const error = lines[findErrorLine(lines) ?? -1]?.slice(0, KEPT.errorLine) ?? "";
  return (tail.includes(error.trimEnd()) ? tail : `${error}\n  …${tail.replace(/^.*/, "")}`).toWellFormed();
}

async function* readCleanLines(chunks: AsyncIterable<string>): AsyncIterable<string> {
  // It is null while the rest of a long line is skipped.
  let unfinished: string | null = "";
  for await (const chunk of chunks) {
    const text: string = unfinished === null ? chunk.replace(/^[^\r\n]*/, "") : unfinished + chunk;
    if (text === "") continue;
    const end = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1;
    yield hideSecrets(removeControls(text.slice(0, end)));
    unfinished = text.length - end > LONGEST_LINE ? null : text.slice(end);
    if (unfinished === null) yield `${hideCutSecrets(removeControls(text.slice(end))).slice(0, -KEPT.errorLine)}…`;
  }
  // The program may have been stopped in the middle of a secret.
  if (unfinished) yield `${hideCutSecrets(removeControls(unfinished))}\n`;
}

/** Colours, and the NULs of a file in UTF-16, could lie between the characters of a secret. */
export function removeControls(text: string): string {
  return stripVTControlCharacters(text.replaceAll("\0", ""));
}
