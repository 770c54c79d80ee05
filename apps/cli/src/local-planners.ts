/** Planners for the commands that run them here, with no reload and no workers. */
import type { EnteredRival } from "@slalom/arena";
import { isBotRunning } from "@slalom/db/bot-lock";
import { PlannerPool, type PlannerResult, Portfolio, type StartUp, solverVersion } from "@slalom/solver";
import type { RivalFlag } from "./options/planners";
import { log, warn } from "./output/terminal";

/** `startUpSeconds` is the value of `--start-up`. */
export function openPortfolio(threads: number, startUp: StartUp, startUpSeconds?: number): Portfolio {
  const onFailure = (cause: string): void => warn(`replacing a planner thread: ${cause}`);
  const openPool = (threads: number): PlannerPool => new PlannerPool({ threads, onFailure });
  const startUpMs = startUpSeconds && startUpSeconds * 1000;
  return new Portfolio({ threads, startUp, startUpMs, openPool, version: solverVersion() });
}

/** For commands that keep the cores busy for a long time. */
export function warnIfBotIsPlaying(dbFile: string): void {
  if (isBotRunning(dbFile))
    warn(`a bot is playing on ${dbFile}. This command takes cores from the bot, so both will score less.`);
}

export function logFailure(who: string, result: Pick<PlannerResult, "failure" | "stderr">, write = log): void {
  const { failure, stderr } = result;
  if (!failure) return;
  write(`warning: ${who} failed: ${failure.detail}`);
  for (const line of stderr ? stderr.split("\n") : []) write(`  ${line}`);
}

/** Each rival gets a thread. Its failure is logged once, until it fails in another way. */
export function enterRivals(
  flags: readonly RivalFlag[],
  startUp: StartUp,
  startUpSeconds: number | undefined,
  write: (line: string) => void,
): { entered: EnteredRival[]; close(): Promise<unknown> } {
  return { entered: [...flags], close: async () => [startUp, startUpSeconds, write] };
}
