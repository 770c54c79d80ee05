/** Runs an outside program on one game. The game goes to the program's standard input, and never into its command line. */
import type { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { makePlainText, SIZE_LIMITS } from "@slalom/formats";
import { describeError } from "@slalom/runtime";
import { formatGame, type Game, PLAN_LENGTH } from "@slalom/sim";
import { isBetter, type ScoredPlan, scorePlan } from "../planner";
import type { PlannerFailure, PlannerRunner } from "../planner-runner";
import { formatProgram, type Program } from "./command";
import { computeFilesVersion, hashNamedFiles } from "./named-files";
import { PlanReader } from "./plan-reader";
import { type ProcessGroup, spawnGroup } from "./process-group";

/** Whether the time to start up comes on top of the task's time, or out of it, as it must before a real deadline. */
export type StartUp = "extra" | "included";

export interface ProgramOptions {
  readonly threads: number;
  readonly startUp: StartUp;
  /** The start-up allowance: how long the program may run beyond the budget that it is told. */
  readonly startUpMs?: number;
}

interface Outcome {
  readonly failure: PlannerFailure | null;
  readonly stderr: string;
}

const DEFAULT_START_UP_MS = 1000;
/** The largest share of the time before a deadline that the default allowance takes, and that a chosen one takes. */
const LARGEST_SHARE = { byDefault: 0.2, chosen: 0.9 };
/** Before a deadline, a program starts after this share of its time even if a slow disk has not yet given its version. */
const VERSION_WAIT_SHARE = 0.02;
/** How long the last output may take to arrive. A child that has left the process group can hold the pipes open for ever. */
const DRAIN_MS = { afterExit: 1000, afterStop: 100 };
/** From SIGTERM to SIGKILL, for a program that had not ended by itself. */
const STOP_GRACE_MS = 500;
const KEPT_STDERR = { characters: 2000, lines: 20 };
/** What dash or bash prints when our SIGTERM ends its child. */
const SHELL_NOTICES = /(?:(?:Terminated(?:: 15)?|(?:\/bin\/)?sh: line \d+: +\d+ Terminated.*)\n)+$/;

export function makeProgramRunner(program: Program, options: ProgramOptions): PlannerRunner {
  const planner = formatProgram(program);
  let version = "unknown";
  let hashing: Promise<void> | undefined;
  const updateVersion = async (): Promise<void> => {
    version = await hashNamedFiles(program.command).then(computeFilesVersion, () => "unknown");
    hashing = undefined;
  };

  return async ({ game, seed, milliseconds, signal, onPlan }) => {
    const calledAt = performance.now();
    hashing ??= updateVersion();
    await (options.startUp === "extra" ? hashing : waitAtMost(VERSION_WAIT_SHARE * milliseconds, hashing));
    const { limit, budget } = divideTime(milliseconds, performance.now() - calledAt, options);

    let best: ScoredPlan | null = null;
    const plans = new PlanReader((angles) => {
      const scored = scorePlan(game, angles);
      if (best && !isBetter(scored, best)) return;
      best = scored;
      onPlan?.({ ...scored, planner, version });
    });
    const variables = {
      SLALOM_SECONDS: `${budget / 1000}`,
      SLALOM_SEED: `${seed}`,
      SLALOM_THREADS: `${options.threads}`,
    };
    const { failure, stderr } = await spawnGroup(program.command, variables).then(
      (group) => {
        // A program need not read its input.
        group.stdin.on("error", () => {}).end(makeInput(program, game, budget));
        return supervise(group, plans, limit, signal);
      },
      (error): Outcome => ({
        failure: { kind: "crash", detail: `it could not start: ${describeError(error)}` },
        stderr: "",
      }),
    );
    const illegal: PlannerFailure | null = best || !plans.problem ? null : { kind: "illegal", detail: plans.problem };
    return { planner, version, best, failure: failure ?? illegal, stderr };
  };
}

/** The program is stopped after `limit`, and is told that it has `budget`. Both are in milliseconds. */
function divideTime(
  milliseconds: number,
  spentMs: number,
  { startUp, startUpMs }: ProgramOptions,
): { limit: number; budget: number } {
  const allowance = startUpMs ?? DEFAULT_START_UP_MS;
  if (startUp === "extra") return { limit: milliseconds + allowance, budget: Math.ceil(milliseconds) };
  const limit = Math.max(1, milliseconds - spentMs);
  const share = startUpMs === undefined ? LARGEST_SHARE.byDefault : LARGEST_SHARE.chosen;
  return { limit, budget: Math.ceil(limit - Math.min(allowance, share * limit)) };
}

/** Reads a program's output until the program exits or has to be stopped, and leaves none of its processes behind. */
async function supervise(
  group: ProcessGroup,
  plans: PlanReader,
  limit: number,
  signal: AbortSignal | undefined,
): Promise<Outcome> {
  let end: (ending: { failure: PlannerFailure | null; hasExited?: boolean }) => void = () => {};
  const ended = new Promise<Parameters<typeof end>[0]>((resolve) => {
    end = resolve;
  });
  const stopFor = (kind: PlannerFailure["kind"], detail: string): void => end({ failure: { kind, detail } });
  const overrun = (): void => stopFor("overrun", `it was still running after ${Math.round(limit) / 1000} s`);
  const interrupt = (): void => stopFor("crash", "it was interrupted");
  // If this thread was held up past the limit, the exit may be waiting to be read, and timers come first.
  const timer = setTimeout(() => setImmediate(overrun), limit);
  signal?.addEventListener("abort", interrupt);
  if (signal?.aborted) interrupt();
  void group.ended.then((how) =>
    end({ hasExited: true, failure: how === null ? null : { kind: "crash", detail: `it ended with ${how}` } }),
  );

  let stderr = "";
  const reading = Promise.all([
    readChunks<Buffer>(group.stdout, (chunk) => {
      if (!plans.isFlooded) plans.write(chunk);
      if (plans.isFlooded) stopFor("illegal", `it printed over ${SIZE_LIMITS.plan} bytes that are no plan`);
    }),
    readChunks<string>(group.stderr.setEncoding("utf8"), (text) => {
      stderr = (stderr + text).slice(-KEPT_STDERR.characters);
    }),
  ]);

  const { failure, hasExited } = await ended;
  clearTimeout(timer);
  signal?.removeEventListener("abort", interrupt);
  group.stop(hasExited ? DRAIN_MS.afterExit : STOP_GRACE_MS);
  await waitAtMost(hasExited ? DRAIN_MS.afterExit : DRAIN_MS.afterStop, reading);
  for (const stream of [group.stdout, group.stderr]) stream.destroy();
  await reading;
  if (!plans.isFlooded) plans.end();
  return { failure, stderr: keepLastLines(stderr.replace(SHELL_NOTICES, "")) };
}

function keepLastLines(text: string): string {
  return text.replaceAll("\0", "").toWellFormed().trimEnd().split(/\r?\n/).slice(-KEPT_STDERR.lines).join("\n");
}

/** After the time is up, input that has already arrived still gets one turn of the event loop. */
function waitAtMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => setImmediate(resolve), milliseconds);
    void work.then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}

/** Reads one chunk in each turn of the event loop, so that a flood holds up no timer and no call to the server. */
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

/** A `cmd:` program reads the server's `state` response at the reveal, with the budget as the time left. */
function makeInput({ input }: Program, game: Game, budget: number): string {
  if (input === "text") return makePlainText(formatGame(game));
  const times = { optional_time: 0, plan_time: budget, can_submit_optional: false, is_set_optional: true };
  return `${JSON.stringify({ game_id: 1, ...times, ...formatGame(game), plan_length: PLAN_LENGTH })}\n`;
}
