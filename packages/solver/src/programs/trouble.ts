import type { PlannerResult } from "../planner-runner";

const SHOWN_STDERR = { lines: 3, characters: 240 };
/** The exit codes by which a shell says that it could not start the program. */
const SHELL_HINTS: Readonly<Record<string, string>> = {
  "it ended with code 126": ", so the file is probably not executable",
  "it ended with code 127": ", so the command was probably not found",
};

/** One line on what went wrong in a planner's run, with the end of its standard error. Undefined if nothing did. */
export function describeTrouble({ best, failure, stderr }: PlannerResult): string | undefined {
  if (!failure && best && best.score > 0) return undefined;
  const cause = failure
    ? failure.detail + (SHELL_HINTS[failure.detail] ?? "")
    : best
      ? "its best plan scored 0"
      : "it gave no plan";
  const lines = stderr.split("\n").flatMap((line) => line.trim() || []);
  const tail = lines.slice(-SHOWN_STDERR.lines).join(" | ").slice(-SHOWN_STDERR.characters).toWellFormed();
  return tail === "" ? cause : `${cause}. Its standard error ends: ${tail}`;
}
