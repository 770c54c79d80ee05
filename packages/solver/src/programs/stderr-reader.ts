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

/** Where a program's standard error enters Slalom. Secrets are hidden in whole lines, before anything is cut or passed on. */
export class StderrReader {
  /** Set once we have sent SIGTERM. */
  isStopped = false;
  private unfinished = "";
  private isSkippingLine = false;
  private recent = "";
  private total = 0;

  constructor(private readonly onLines?: (lines: string) => void) {}

  write(chunk: string): void {
    const text = this.unfinished + (this.isSkippingLine ? chunk.replace(/^[^\r\n]*/, "") : chunk);
    const end = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1;
    this.accept(hideSecrets(removeControls(text.slice(0, end))));
    this.unfinished = text.slice(end);
    if (end > 0) this.isSkippingLine = false;
    if (this.unfinished.length <= LONGEST_LINE) return;
    this.accept(`${hideCutSecrets(removeControls(this.unfinished)).slice(0, -KEPT.errorLine)}…`);
    this.unfinished = "";
    this.isSkippingLine = true;
  }

  /** Returns the last lines. If a long stack has pushed the error out of them, the error comes first. */
  end(): string {
    // The program may have been stopped in the middle of a secret.
    const rest = hideCutSecrets(removeControls(this.unfinished));
    if (rest) this.accept(`${rest}\n`);
    const lines = this.recent.trimEnd().split(/\r*\n|\r/);
    const tail = lines.slice(-KEPT.lines).join("\n").slice(-KEPT.characters);
    const error = lines[findErrorLine(lines) ?? -1]?.slice(0, KEPT.errorLine) ?? "";
    return (tail.includes(error.trimEnd()) ? tail : `${error}\n  …${tail.replace(/^.*/, "")}`).toWellFormed();
  }

  private accept(text: string): void {
    const lines = this.isStopped ? text.replace(SHELL_NOTICES, "") : text;
    this.recent = (this.recent + lines).slice(-KEPT.searched);
    if (lines === "" || this.total > MOST_PASSED_ON) return;
    this.total += lines.length;
    this.onLines?.(this.total > MOST_PASSED_ON ? `${lines}\n(The rest is left out.)\n` : lines);
  }
}

/** Colours, and the NULs of a file in UTF-16, could lie between the characters of a secret. */
export function removeControls(text: string): string {
  return stripVTControlCharacters(text.replaceAll("\0", ""));
}
