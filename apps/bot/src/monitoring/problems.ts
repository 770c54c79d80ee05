import type { BotReport, Problem, ProblemCode } from "@slalom/db";
import { describeProblem } from "@slalom/db/bot-status";

/** The alert at the start of each problem. */
const ALERTS: Readonly<Record<ProblemCode, (detail: string, advice: string | null) => string>> = {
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

/** The bot's current problems. The start and the end of each one send an alert. */
export class Problems {
  readonly current: BotReport["problems"] = {};

  constructor(
    private readonly log: (line: string) => void,
    private readonly alert: (line: string) => void,
  ) {}

  /** Returns whether the problem is new. */
  begin(code: ProblemCode, problem: Problem): boolean {
    const isNew = !this.current[code];
    this.current[code] = problem;
    if (isNew) this.tell(code, ALERTS[code](problem.detail, describeProblem(code, problem).advice));
    return isNew;
  }

  end(code: ProblemCode, recovery: string): void {
    if (!this.current[code]) return;
    delete this.current[code];
    this.tell(code, `Recovered: ${recovery}.`);
  }

  private tell(code: ProblemCode, line: string): void {
    if (LOGGED.includes(code)) this.log(line);
    this.alert(line);
  }
}
