/** What the commands that play experiments do once they have read their flags. */
import type { StoredRun } from "@slalom/db";
import { type Experiment, type RunContext, runExperiment } from "@slalom/experiments";
import { watchInterruption } from "@slalom/runtime/supervisor";
import { warnIfBotIsPlaying } from "./local-planners";
import type { ExperimentFlags } from "./options/experiment";
import { printRun } from "./output/run-report";
import { EXIT_INTERRUPTED, log, showProgress } from "./output/terminal";
import { loadSettings } from "./settings";
import { withDatabase } from "./with-database";

const TIME_IS_UP = new Error("the time limit was reached");

export async function withRunContext(
  { db: flag, jobs, timeLimit, note, fresh }: ExperimentFlags,
  work: (context: RunContext) => Promise<void>,
): Promise<void> {
  const { REDIS_URL: redisUrl } = await loadSettings();
  const stop = new AbortController();
  watchInterruption().addEventListener("abort", () => stop.abort());
  if (timeLimit) setTimeout(() => stop.abort(TIME_IS_UP), timeLimit).unref();
  const endsAt = timeLimit && performance.now() + timeLimit;
  return withDatabase(flag, (db, file) => {
    warnIfBotIsPlaying(file);
    return work({ db, redisUrl, jobs, note, fresh, signal: stop.signal, endsAt, log, showProgress });
  });
}

/** A run that the time limit ended is reported as far as it got. The command fails if every game did. */
export function reportRun(run: StoredRun, { signal }: RunContext, flags: ExperimentFlags): void {
  const isInterrupted = !run.isFinished && signal.aborted && signal.reason !== TIME_IS_UP;
  if (isInterrupted) process.exitCode = EXIT_INTERRUPTED;
  else printRun(run, flags);
  if (!run.isFinished)
    log(
      `${isInterrupted ? "Interrupted" : "Stopped for the time limit"}. Run ${run.id} is kept, and the same command resumes it, unless a planner or its files change.`,
    );
  const trials = run.games.flatMap((game) => game.trials.filter((trial) => trial !== null));
  const hasOnlyFailed = trials.every(({ fault, score }) => fault === "crash" || (fault && score === 0));
  if (isInterrupted || trials.length === 0 || !hasOnlyFailed) return;
  log(`error: every ${run.kind === "tune" ? "candidate" : "game"} failed`);
  process.exitCode = 1;
}

export function runAndReport(experiment: Experiment & ExperimentFlags): Promise<void> {
  return withRunContext(experiment, async (context) =>
    reportRun(await runExperiment(experiment, context), context, experiment),
  );
}
