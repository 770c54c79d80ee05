/** The entry point of the thread that runs outside programs. Starting one can block, and reading a flood takes time. */
import { parentPort, workerData } from "node:worker_threads";
import { runProgram } from "./programs/run-program";
import { type Cancellation, type ProgramJob, type Report, readSharedClock, type ThreadSetup } from "./thread-messages";

const HEARTBEAT_MS = 200;
const running = new Map<string, AbortController>();

const beat = (): unknown => Atomics.add((workerData as ThreadSetup).heartbeat, 0, 1);
const report = (message: Report): void => parentPort?.postMessage(message);

parentPort?.on("message", async (request: ProgramJob | Cancellation) => {
  if ("isCancelled" in request) return running.get(request.id)?.abort();
  const { id, program, task, sentAt, wantsStderr } = request;
  const cancelling = new AbortController();
  running.set(id, cancelling);
  const result = await runProgram(program, {
    ...task,
    milliseconds: task.milliseconds - (task.hasDeadline ? readSharedClock() - sentAt : 0),
    signal: cancelling.signal,
    onPlan: ({ planner, version, ...plan }) => report({ id, plan, version }),
    onStderr: wantsStderr ? (stderr) => report({ id, stderr }) : undefined,
  });
  running.delete(id);
  report({ id, result });
});
beat();
setInterval(beat, HEARTBEAT_MS);
