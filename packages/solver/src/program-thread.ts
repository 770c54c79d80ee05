/** The entry point of the thread that runs outside programs. Starting one can block, and reading a flood takes time. */
import { parentPort } from "node:worker_threads";
import { runProgram } from "./programs/run-program";
import { beat, report } from "./this-thread";
import { type ProgramJob, readTimeLeft } from "./thread-messages";

const HEARTBEAT_MS = 200;
const running = new Map<string, AbortController>();

parentPort?.on("message", async (job: ProgramJob | string) => {
  if (typeof job === "string") return running.get(job)?.abort();
  const { id, planner, task, deadline, wantsStderr } = job;
  const stopping = new AbortController();
  running.set(id, stopping);
  const result = await runProgram(planner, {
    ...task,
    milliseconds: task.hasDeadline ? readTimeLeft(deadline) : task.milliseconds,
    signal: stopping.signal,
    onPlan: (plan) => report({ id, plan }),
    onStderr: wantsStderr ? (stderr) => report({ id, stderr }) : undefined,
  });
  running.delete(id);
  report({ id, result });
});
beat();
setInterval(beat, HEARTBEAT_MS);
