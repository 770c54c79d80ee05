/** Says in one line what went wrong with a planner. This file needs nothing of Node, so that a browser can load it too. */
import type { PlannerResult } from "./task";

const SHOWN = { lines: 3, characters: 240 };
/** An error further from the end than this many lines, not counting its stack, did not end the program. */
const SEARCHED_LINES = 8;
/** The frames of a stack are indented in every language. C++ also indents an exception's message. */
const STACK = /^\s+(?!\s|what\(\):)|^\s*$|^[}\]]$|^Node\.js v\d|^Aborted|^Require stack:/;
/** In Python and Node, the first line after one of these is the error, whatever it is called. */
const LEADS_TO_ERROR = /^Traceback \(most recent|^\s*[~^]+\s*$/;
const ERROR =
  /^[\w.$]*(Error|Exception)\b|^(panic|fatal error|error|SUMMARY):|^terminate called|Assertion .*failed|panicked at/i;
/** The exit codes by which a shell says that it could not start the program. */
const SHELL_HINTS: Readonly<Record<string, string>> = {
  "it ended with code 126": ", so the file is probably not executable",
  "it ended with code 127": ", so the command was probably not found",
};

/** Undefined if nothing went wrong. */
export function describeTrouble({ best, failure, stderr }: PlannerResult): string | undefined {
  if (!failure && best && best.score > 0) return undefined;
  const cause = failure
    ? failure.detail + (SHELL_HINTS[failure.detail] ?? "")
    : best
      ? "its best plan scored 0"
      : "it gave no plan";
  const summary = summariseStderr(stderr);
  return summary === "" ? cause : `${cause}. Its standard error says: ${summary}`;
}

/** The error that ended a program, without its stack. If there is none, the last lines. */
export function summariseStderr(stderr: string): string {
  const lines = stderr.split("\n").filter((line) => line.trim() !== "");
  const start = findErrorLine(lines);
  const shown =
    start === undefined
      ? lines.slice(-SHOWN.lines)
      : lines.filter((line, i) => i >= start && !STACK.test(line)).slice(0, SHOWN.lines);
  const text = shown.map((line) => line.trim()).join(" | ");
  if (text.length <= SHOWN.characters) return text;
  return (
    start === undefined ? `…${text.slice(-SHOWN.characters)}` : `${text.slice(0, SHOWN.characters)}…`
  ).toWellFormed();
}

export function findErrorLine(lines: readonly string[]): number | undefined {
  const outline = [...lines.entries()].filter(([, line]) => LEADS_TO_ERROR.test(line) || !STACK.test(line));
  const errors = outline.filter(
    ([, line], i) => !LEADS_TO_ERROR.test(line) && (ERROR.test(line) || LEADS_TO_ERROR.test(outline[i - 1]?.[1] ?? "")),
  );
  const last = errors.at(-1);
  return last && outline.slice(-SEARCHED_LINES).includes(last) ? last[0] : undefined;
}
