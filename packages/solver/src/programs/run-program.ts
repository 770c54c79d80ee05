/** Runs an outside program on one game. The game goes to the program's standard input, and never into its command line. */
import type { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { writeGame } from "@slalom/formats/write-game";
import { describeError, systemClock, waitAtMost } from "@slalom/runtime";
import { formatGame } from "@slalom/sim";
import { isBetter, type ScoredPlan, scorePlan } from "../planner";
import type { PlannerFailure, PlannerResult, Task } from "../task";
import { formatProgram, type Program } from "./command";
import { computeFilesVersion, hashNamedFiles } from "./named-files";
import { PlanReader } from "./plan-reader";
import { type ProcessGroup, spawnGroup } from "./process-group";
import { StderrReader } from "./stderr-reader";

const DEFAULT_START_UP_MS = 1000;
/** The largest share of the time before a deadline that the default allowance takes, and that a chosen one takes. */
const LARGEST_SHARE = { byDefault: 0.2, chosen: 0.9 };
/** Before a deadline, a program starts after this share of its time even if a slow disk has not yet given its version. */
const VERSION_WAIT_SHARE = 0.02;
/** How long the last output may take to arrive. A child that ignores SIGTERM can hold the pipes open. */
const DRAIN_MS = { afterExit: 1000, afterStop: 100 };
/** From SIGTERM to SIGKILL, for a program that had not ended by itself. */
const STOP_GRACE_MS = 500;

export async function runProgram(program: Program, task: Task): Promise<PlannerResult> {
  const { game, seed, threads = 1, cwd, hasDeadline, signal, onPlan, onStderr } = task;
  const calledAt = performance.now();
  const planner = formatProgram(program);
  let version = "unknown";
  const hashing = hashNamedFiles(program.command, cwd).then((hashes) => {
    version = computeFilesVersion(hashes);
  });
  await waitAtMost(systemClock, hasDeadline ? VERSION_WAIT_SHARE * task.milliseconds : Infinity, hashing, signal);
  if (signal?.aborted) return { planner, version, best: null, failure: null, stderr: "" };
  const { limit, budget } = divideTime(task, performance.now() - calledAt);

  let best: ScoredPlan | null = null;
  const plans = new PlanReader((angles) => {
    const scored = scorePlan(game, angles);
    if (best && !isBetter(scored, best)) return;
    best = scored;
    onPlan?.({ ...scored, planner, version });
  });
  const errors = new StderrReader((lines) => onStderr?.(lines, planner));
  const variables = { SLALOM_SECONDS: `${budget / 1000}`, SLALOM_SEED: `${seed}`, SLALOM_THREADS: `${threads}` };
  const failure = await spawnGroup(program.command, variables, cwd).then(
    (group) => {
      // A program need not read its input.
      group.stdin.on("error", () => {}).end(makeInput(program, task, budget));
      return supervise(group, plans, errors, limit, signal);
    },
    (error): PlannerFailure => ({ kind: "crash", detail: `it could not start: ${describeError(error)}` }),
  );
  const illegal: PlannerFailure | null = best || !plans.problem ? null : { kind: "illegal", detail: plans.problem };
  return { planner, version, best, failure: failure ?? illegal, stderr: errors.end() };
}

/** The program is stopped after `limit`, and is told that it has `budget`. Both are in milliseconds. */
function divideTime(
  { milliseconds, hasDeadline, startUpMs }: Task,
  spentMs: number,
): { limit: number; budget: number } {
  const allowance = startUpMs ?? DEFAULT_START_UP_MS;
  if (!hasDeadline) return { limit: milliseconds + allowance, budget: Math.ceil(milliseconds) };
  const limit = Math.max(1, milliseconds - spentMs);
  const share = startUpMs === undefined ? LARGEST_SHARE.byDefault : LARGEST_SHARE.chosen;
  return { limit, budget: Math.ceil(limit - Math.min(allowance, share * limit)) };
}

function makeInput({ input }: Program, { game, state }: Task, budget: number): string {
  if (input === "text") return writeGame(formatGame(game), "text");
  return writeGame(state ?? formatGame(game), "json", state ?? { plan_time: budget });
}

/** Reads a program's output until the program exits or has to be stopped, and leaves none of its processes behind. */
async function supervise(
  group: ProcessGroup,
  plans: PlanReader,
  errors: StderrReader,
  limit: number,
  signal: AbortSignal | undefined,
): Promise<PlannerFailure | null> {
  const reading = Promise.all([
    readChunks<Buffer>(group.stdout, (chunk) => plans.write(chunk)),
    readChunks<string>(group.stderr.setEncoding("utf8"), (text) => errors.write(text)),
  ]);
  await waitAtMost(systemClock, limit, Promise.race([group.ended, plans.flooded]), signal);
  // If this thread was held up past the limit, the exit may be waiting to be read, and timers come first.
  const exit = await Promise.race([group.ended, nextTurn(undefined)]);
  const hasExited = exit !== undefined;
  const wasInterrupted = signal?.aborted;

  errors.isStopped = true;
  group.stop(hasExited ? DRAIN_MS.afterExit : STOP_GRACE_MS);
  await waitAtMost(systemClock, hasExited ? DRAIN_MS.afterExit : DRAIN_MS.afterStop, reading);
  await nextTurn();
  for (const stream of [group.stdout, group.stderr]) stream.destroy();
  await reading;
  plans.end();
  if (hasExited) return exit === null ? null : { kind: "crash", detail: `it ended with ${exit}` };
  if (plans.isFlooded) return { kind: "illegal", detail: plans.problem ?? "" };
  if (wasInterrupted) return { kind: "crash", detail: "it was interrupted" };
  return { kind: "overrun", detail: `it was still running after ${Math.round(limit) / 1000} s` };
}

/** Reads one chunk in each turn of the event loop, so that a flood holds up no timer and no other program. */
async function readChunks<Chunk>(stream: Readable, read: (chunk: Chunk) => void): Promise<void> {
  try {
    for await (const chunk of stream) {
      read(chunk);
      await nextTurn();
    }
  } catch {
    // We have closed the stream.
  }
}
