import { type Experiment, runExperiment } from "@slalom/experiments";
import type { ExperimentFlags } from "./options/experiment";
import { printRun } from "./output/run-report";
import { EXIT_INTERRUPTED, log, showProgress } from "./output/terminal";
import { interruption } from "./processes/signals";
import { loadSettings, refuseSecretsIn } from "./settings";
import { withDatabase } from "./with-database";

/** What `bench` and `compare` do once they have read their flags. */
export function runAndReport(experiment: Experiment & ExperimentFlags): Promise<void> {
  return withDatabase(experiment.db, async (db) => {
    const settings = await loadSettings();
    const redisUrl = settings.REDIS_URL;
    refuseSecretsIn(experiment.sides, settings);
    const signal = interruption();
    const run = await runExperiment(experiment, { db, redisUrl, jobs: experiment.jobs, signal, log, showProgress });
    if (run.isFinished) return printRun(run, experiment.json ?? false);
    log(`Interrupted. Run ${run.id} is kept, and the same command resumes it.`);
    process.exitCode = EXIT_INTERRUPTED;
  });
}
