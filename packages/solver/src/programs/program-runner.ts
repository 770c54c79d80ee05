/** Runs an outside program on one game. The game goes to its standard input, and never into its command line. */
import type { Readable } from "node:stream";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { makePlainText, SIZE_LIMITS } from "@slalom/formats";
import { formatGame, type Game, PLAN_LENGTH } from "@slalom/sim";
import { isBetter, type ScoredPlan, scorePlan } from "../planner";
import type { PlannerFailure, PlannerRunner } from "../planner-runner";
import { formatProgram, type Program } from "./command";
import { hashNamedFiles, versionOfFiles } from "./named-files";
import { PlanReader } from "./plan-reader";
import { type ProcessGroup, spawnGroup } from "./process-group";

/** Whether the time to start up comes on top of the task's, or out of it, as it must before a real deadline. */
export type StartUp = "extra" | "included";

/** What a planner may take beyond the budget that it is told, before that is an overrun. */
const GRACE_MS = 1000;
/** Out of a short time, starting up gets only this share. */
const INCLUDED_SHARE = 0.2;
/** A child that has left the process group can hold the pipes open for ever. */
const DRAIN_MS = 100;
const KEPT_STDERR = { characters: 2000, lines: 20 };

export function programRunner(
  program: Program,
  { threads, startUp }: { threads: number; startUp: StartUp },
): PlannerRunner {
  const planner = formatProgram(program);
  return async ({ game, seed, milliseconds, signal, onPlan }) => {
    const calledAt = performance.now();
    const version = versionOfFiles(await hashNamedFiles(program.command));
    const limit =
      startUp === "extra" ? milliseconds + GRACE_MS : Math.max(1, calledAt + milliseconds - performance.now());
    const budget = Math.ceil(startUp === "extra" ? milliseconds : limit - Math.min(GRACE_MS, INCLUDED_SHARE * limit));

    let best: ScoredPlan | null = null;
    const plans = new PlanReader((angles) => {
      const scored = scorePlan(game, angles);
      if (best && !isBetter(scored, best)) return;
      best = scored;
      onPlan?.({ ...scored, planner, version });
    });
    const variables = { SLALOM_SECONDS: `${budget / 1000}`, SLALOM_SEED: `${seed}`, SLALOM_THREADS: `${threads}` };
    const group = spawnGroup(program.command, variables);
    // A program need not read its input.
    group.child.stdin.on("error", () => {}).end(makeInput(program, game, budget));
    const { failure, stderr } = await supervise(group, plans, limit, signal);
    const illegal: PlannerFailure | null = best || !plans.problem ? null : { kind: "illegal", detail: plans.problem };
    return { planner, version, best, failure: failure ?? illegal, stderr };
  };
}

/** Reads a program's output until it exits or has to be ended, and leaves none of its processes behind. */
async function supervise(
  { child, kill }: ProcessGroup,
  plans: PlanReader,
  limit: number,
  signal: AbortSignal | undefined,
): Promise<{ failure: PlannerFailure | null; stderr: string }> {
  let end: (failure: PlannerFailure | null) => void = () => {};
  const ended = new Promise<PlannerFailure | null>((resolve) => {
    end = resolve;
  });
  const crash = (detail: string): void => end({ kind: "crash", detail });
  const overrun = (): void =>
    end({ kind: "overrun", detail: `it was still running after ${Math.round(limit) / 1000} s` });
  const interrupt = (): void => crash("it was interrupted");
  // If this thread was held up past the limit, the exit may be waiting to be read, and timers come first.
  const timer = setTimeout(() => setImmediate(overrun), limit);
  signal?.addEventListener("abort", interrupt);
  if (signal?.aborted) interrupt();
  child.on("error", (error) => crash(error.message));
  child.on("exit", (code, killedBy) => (code === 0 ? end(null) : crash(`it ended with ${killedBy ?? `code ${code}`}`)));

  let stderr = "";
  const reading = Promise.all([
    readChunks<Buffer>(child.stdout, (chunk) => {
      plans.write(chunk);
      if (plans.isFlooded)
        end({ kind: "illegal", detail: `it printed over ${SIZE_LIMITS.plan} bytes that are no plan` });
    }),
    readChunks<string>(child.stderr.setEncoding("utf8"), (text) => {
      stderr = (stderr + text).slice(-KEPT_STDERR.characters);
    }),
  ]);

  const failure = await ended;
  clearTimeout(timer);
  signal?.removeEventListener("abort", interrupt);
  kill();
  await Promise.race([reading, sleep(DRAIN_MS).then(() => nextTurn())]);
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  await reading;
  if (!plans.isFlooded) plans.end();
  return { failure, stderr: stderr.replaceAll("\0", "").trimEnd().split(/\r?\n/).slice(-KEPT_STDERR.lines).join("\n") };
}

/** One chunk in each turn of the event loop, so that a flood holds up no timer and no call. */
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

/** As `cmd:` reads it, the game is the state response at the reveal, with the budget as the time left. */
function makeInput({ input }: Program, game: Game, budget: number): string {
  if (input === "text") return makePlainText(formatGame(game));
  const times = { optional_time: 0, plan_time: budget, can_submit_optional: false, is_set_optional: true };
  return `${JSON.stringify({ game_id: 1, ...times, ...formatGame(game), plan_length: PLAN_LENGTH })}\n`;
}
