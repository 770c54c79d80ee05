/** The bot's log, its alerts, and its list of current problems. */
import { ADVICE, type BotReport, type ProblemCode } from "@slalom/db/bot-report";
import type { BotOptions, Log } from "../contracts";

export interface ProblemLog extends Log {
  readonly problems: BotReport["problems"];
  alert(line: string): void;
}

/** The alert at the start of each problem. */
const ALERTS: Readonly<Record<ProblemCode, (detail: string, advice: string) => string>> = {
  "damaged-database": (detail, advice) => `The database is damaged: ${detail}. The bot plays on. ${advice}`,
  "cannot-write": (detail) => `The database cannot be written: ${detail}. The bot plays on, and keeps its records.`,
  "server-failing": (detail) => `The server is failing, and the bot keeps trying: ${detail}.`,
  "planner-failing": (detail) =>
    `The chosen planners give no plan that scores, so a built-in planner plays in their place: ${detail}`,
  "missing-games": (detail) => `The bot is not scoring: ${detail}`,
  "low-scores": (detail, advice) => `The scores have collapsed: ${detail}. ${advice}`,
  "not-recording": (detail) => `The bot plays on, but ${detail}.`,
};
/** Each of the other problems already has lines of its own in the log. */
const LOGGED: readonly ProblemCode[] = ["damaged-database", "cannot-write", "low-scores", "not-recording"];
/** The same warning is given at most this often, so that an outage does not bury the log. */
const REPEAT_MS = 30_000;
const MAX_REMEMBERED = 200;

export function openLog({ clock, log }: BotOptions, alert: Log["info"], storeWarning: Log["warn"]): ProblemLog {
  const problems: BotReport["problems"] = {};
  const warned = new Map<string, { at: number; repeats: number }>();
  const tell = (code: ProblemCode, line: string): void => {
    if (LOGGED.includes(code)) log(line);
    alert(line);
  };
  return {
    problems,
    alert,
    info: log,
    warn(line) {
      const last = warned.get(line);
      if (last && clock.now() - last.at < REPEAT_MS) return void last.repeats++;
      if (warned.size >= MAX_REMEMBERED) warned.clear();
      warned.set(line, { at: clock.now(), repeats: 0 });
      storeWarning(last?.repeats ? `${line} (and ${last.repeats} more times)` : line);
    },
    announce(line) {
      storeWarning(line);
      alert(`Note: ${line}`);
    },
    beginProblem(code, problem) {
      if (!problems[code]) tell(code, ALERTS[code](problem.detail, ADVICE[code](problem.remedy)));
      problems[code] = problem;
    },
    endProblem(code, recovery) {
      if (problems[code]) tell(code, `Recovered: ${recovery}.`);
      delete problems[code];
    },
  };
}
