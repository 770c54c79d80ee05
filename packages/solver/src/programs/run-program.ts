/** Runs an outside program on one game. The game goes to the program's standard input, and never into its command line. */
import { once } from "node:events";
import type { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { writeGame } from "@slalom/formats/write-game";
import { describeError, systemClock, waitAtMost } from "@slalom/runtime";
import { formatGame, type Plan } from "@slalom/sim";
import { isBetter, type ScoredPlan, scorePlan } from "../planner";
import type { PlannerResult, Task } from "../task";
import { computeFilesVersion, hashNamedFiles } from "./named-files";
import { type ProcessGroup, spawnGroup } from "./process-group";
import { readPlans } from "./read-plans";
import { readStderr } from "./read-stderr";

const DEFAULT_START_UP_MS = 1000;
/** The largest share of the time before a deadline that the default allowance takes, and that a chosen one takes. */
const LARGEST_SHARE = { byDefault: 0.2, chosen: 0.9 };
/** Before a deadline, a program starts after this share of its time even if a slow disk has not yet given its version. */
const VERSION_WAIT_SHARE = 0.02;
/** How long the last output may take to arrive. A child that ignores SIGTERM can hold the pipes open. */
const DRAIN_MS = { afterExit: 1000, afterStop: 100 };
/** From SIGTERM to SIGKILL, for a program that had not ended by itself. */
const STOP_GRACE_MS = 500;

export async function runProgram(planner: string, task: Task): Promise<PlannerResult> {
  const { game, state, seed, milliseconds, threads = 1, cwd, hasDeadline, startUpMs, signal } = task;
  const calledAt = performance.now();
  const command = planner.slice(planner.indexOf(":") + 1);
  let version = "unknown";
  const hashing = hashNamedFiles(command, cwd).then((hashes) => {
    version = computeFilesVersion(hashes);
  });
  await waitAtMost(systemClock, hasDeadline ? VERSION_WAIT_SHARE * milliseconds : Infinity, hashing, signal);
  if (signal?.aborted) return { planner, version, best: null, failure: null, stderr: "" };

  // The program is told that it has `budget`, and is stopped after `limit`.
  const allowance = startUpMs ?? DEFAULT_START_UP_MS;
  const limit = hasDeadline ? Math.max(1, calledAt + milliseconds - performance.now()) : milliseconds + allowance;
  const share = startUpMs === undefined ? LARGEST_SHARE.byDefault : LARGEST_SHARE.chosen;
  const budget = Math.ceil(hasDeadline ? limit - Math.min(allowance, share * limit) : milliseconds);
  const variables = { SLALOM_SECONDS: `${budget / 1000}`, SLALOM_SEED: `${seed}`, SLALOM_THREADS: `${threads}` };
  const input = planner.startsWith("text:")
    ? writeGame(formatGame(game), "text")
    : writeGame(state ?? formatGame(game), "json", state ?? { plan_time: budget });

  let best: ScoredPlan | null = null;
  const onPlan = (angles: Plan): void => {
    const scored = scorePlan(game, angles);
    if (best && !isBetter(scored, best)) return;
    best = scored;
    task.onPlan?.({ ...scored, planner, version });
  };
  const ending = await spawnGroup(command, variables, cwd).then(
    (group) => supervise(group, input, limit, onPlan, task),
    (error) => ({ failure: { kind: "crash", detail: `it could not start: ${describeError(error)}` } as const }),
  );
  return { planner, version, best, stderr: "", ...ending };
}

/** Reads a program's output until the program exits or has to be stopped, and leaves none of its processes behind. */
async function supervise(
  group: ProcessGroup,
  input: string,
  limit: number,
  onPlan: (plan: Plan) => void,
  { onStderr = () => {}, signal }: Task,
): Promise<Pick<PlannerResult, "failure" | "stderr">> {
  // A program need not read its input.
  group.stdin.on("error", () => {}).end(input);
  const flood = new AbortController();
  let isStopped = false;
  const reading = Promise.all([
    readPlans(readChunks(group.stdout, "latin1"), onPlan, () => flood.abort()),
    readStderr(readChunks(group.stderr, "utf8"), onStderr, () => isStopped),
  ]);
  await waitAtMost(systemClock, limit, Promise.race([group.ended, once(flood.signal, "abort")]), signal);
  // If this thread was held up past the limit, the exit may be waiting to be read, and timers come first.
  const exit = await Promise.race([group.ended, nextTurn(undefined)]);
  const hasExited = exit !== undefined;
  const crash = exit ? `it ended with ${exit}` : signal?.aborted && "it was interrupted";

  isStopped = true;
  group.stop(hasExited ? DRAIN_MS.afterExit : STOP_GRACE_MS);
  await waitAtMost(systemClock, hasExited ? DRAIN_MS.afterExit : DRAIN_MS.afterStop, reading);
  await nextTurn();
  for (const stream of [group.stdout, group.stderr]) stream.destroy();
  const [problem, stderr] = await reading;
  if (exit === null || flood.signal.aborted)
    return { failure: problem ? { kind: "illegal", detail: problem } : null, stderr };
  if (crash) return { failure: { kind: "crash", detail: crash }, stderr };
  return { failure: { kind: "overrun", detail: `it was still running after ${Math.round(limit) / 1000} s` }, stderr };
}

/** Gives one chunk in each turn of the event loop, so that a flood holds up no timer and no other program. */
async function* readChunks(stream: Readable, encoding: BufferEncoding): AsyncIterable<string> {
  try {
    for await (const chunk of stream.setEncoding(encoding).iterator({ destroyOnReturn: false })) {
      yield chunk;
      await nextTurn();
    }
  } catch {
    // We have closed the stream.
  }
}
