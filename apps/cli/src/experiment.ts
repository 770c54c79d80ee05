/** What the commands that play experiments do once they have read their flags. */
import type { RunRecord } from "@slalom/db";
import { type Experiment, type RunContext, runExperiment } from "@slalom/experiments";
import { warnIfBotIsPlaying } from "./local-planners";
import type { ExperimentFlags } from "./options/experiment";
import { printRun } from "./output/run-report";
import { EXIT_INTERRUPTED, log, showProgress, warn } from "./output/terminal";
import { watchInterruption } from "./processes/signals";
import { loadSettings, refuseSecretsIn } from "./settings";
import { withDatabase } from "./with-database";

/** Opens the database for `work`, unless one of the planners' texts holds a secret. */
export async function withRunContext<T>(
  flags: Pick<ExperimentFlags, "db" | "jobs">,
  planners: readonly string[],
  work: (context: RunContext) => Promise<T>,
): Promise<T> {
  const settings = await loadSettings();
  refuseSecretsIn(planners, settings);
  return withDatabase(flags.db, (db, file) => {
    warnIfBotIsPlaying(file);
    return work({ db, redisUrl: settings.REDIS_URL, jobs: flags.jobs, signal: watchInterruption(), log, showProgress });
  });
}

export async function reportRun(run: RunRecord, isJson = false): Promise<void> {
  if (run.isFinished) return printRun(run, isJson);
  log(`Interrupted. Run ${run.id} is kept, and the same command resumes it, unless a planner or its files change.`);
  process.exitCode = EXIT_INTERRUPTED;
}

export async function runAndReport(experiment: Experiment & ExperimentFlags): Promise<void> {
  const run = await withRunContext(experiment, experiment.sides, (context) =>
    runExperiment({ ...experiment, warn }, context),
  );
  await reportRun(run, experiment.json);
}
