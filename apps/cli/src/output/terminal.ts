/** Results go to standard output, and progress and logs to standard error. */
import type { Progress } from "@slalom/experiments";
import { SingleBar } from "cli-progress";
import measureWidth from "string-width";
import { writeOutput } from "./stdout";

export const EXIT_INTERRUPTED = 130;

/** Shows control characters as escapes, so that a name from a file or a server cannot drive the terminal or fake a line. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function log(line: string): void {
  process.stderr.write(`${escapeControls(line)}\n`);
}

export const warn = (message: string): void => log(`warning: ${message}`);
export const addTime = (line: string): string => `${new Date().toTimeString().slice(0, 8)} ${line}`;
export const logWithTime = (line: string): void => log(addTime(line));

export function print(line = ""): void {
  void writeOutput(`${escapeControls(line)}\n`);
}

export function printJson(value: unknown): void {
  void writeOutput(`${JSON.stringify(value)}\n`);
}

/** A header that starts with `>` is that of a column of numbers. */
export function printTable(headers: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const lines = [headers.map((header) => header.replace(/^>/, "")), ...rows].map((row) =>
    row.map((cell) => escapeControls(`${cell}`)),
  );
  const widths = headers.map((_, i) => lines.reduce((most, row) => Math.max(most, measureWidth(row[i] ?? "")), 0));
  const pad = (cell: string, i: number): string => {
    const gap = " ".repeat((widths[i] ?? 0) - measureWidth(cell));
    return headers[i]?.startsWith(">") ? gap + cell : cell + gap;
  };
  void writeOutput(lines.map((row) => `${row.map(pad).join("  ").trimEnd()}\n`).join(""));
}

/** A bar on a terminal, and elsewhere a line every few seconds. */
export function showProgress(total: number, done = 0, unit = "games"): Progress {
  const bar = new SingleBar({
    format: `{bar} {value}/{total} ${unit}{eta_formatted}  {note}`,
    // Until there is a rate of progress, the library passes a word in place of the seconds.
    formatTime: (time) =>
      Number.isFinite(time) ? `, ${time < 120 ? `${time} s` : `${Math.round(time / 60)} min`} left` : "",
    barsize: 24,
    barCompleteChar: "█",
    barIncompleteChar: "░",
    etaBuffer: 50,
    noTTYOutput: true,
    notTTYSchedule: 5000,
    linewrap: true,
  });
  bar.start(total, done, { note: "" });
  return { update: (value, note) => bar.update(value, { note: escapeControls(note) }), stop: () => bar.stop() };
}

export const formatDate = (time: number | Date): string =>
  new Date(time).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });
