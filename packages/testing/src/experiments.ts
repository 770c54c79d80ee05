import { runExperiment } from "@slalom/experiments";
import { runTuning } from "@slalom/experiments/tuning";
import { openRecords } from "./records";

/** A shell command that prints a legal plan, which flies straight. */
export const STRAIGHT = "yes 0 | head -300";

/** Plays experiments in this process, on a new database. `lines` gets what they log. */
export function openExperiments(sharedContext = {}, file = undefined) {
  const records = openRecords(file);
  const lines = [];
  const makeContext = ({ onProgress = () => {}, ...context } = {}) => ({
    db: records.db,
    jobs: 1,
    signal: new AbortController().signal,
    log: (line) => lines.push(line),
    showProgress: () => ({ update: onProgress, stop() {} }),
    ...sharedContext,
    ...context,
  });
  const shared = { seconds: 60, threads: 1 };
  return {
    db: records.db,
    file: records.file,
    lines,
    run: (experiment, context) =>
      runExperiment({ ...shared, kind: "compare", defaultGames: "2", ...experiment }, makeContext(context)),
    tune: (tuning, context) =>
      runTuning({ ...shared, params: [], starts: [], trials: 8, by: "score", ...tuning }, makeContext(context)),
  };
}

/** A context that interrupts its run at the given report of progress. */
export function interruptAfter(reports) {
  const controller = new AbortController();
  let count = 0;
  return { signal: controller.signal, onProgress: () => ++count === reports && controller.abort() };
}
