/** What the two ends of a queue tell each other. Nothing here can hold a command: a program is named by its id alone. */
import { createHash } from "node:crypto";
import { MEASUREMENT } from "@slalom/db";
import { GAME, REPLIES } from "@slalom/protocol";
import { isLegalPlan } from "@slalom/sim";
import { hashNamedFiles, isProgram, MAX_SECONDS, MAX_THREADS, parseProgram } from "@slalom/solver";
import * as z from "zod";

const threads = z.int().min(1).max(MAX_THREADS);

/** What a worker has, and what the jobs of a queue need. They need no `version` unless they name a built-in planner. */
export const WORKER = z.object({
  name: z.string(),
  version: z.string(),
  cores: threads,
  programs: z.array(z.string()),
});
export const NEEDS = z.object({ version: z.string().nullable(), threads, programs: z.array(z.string()) });
export type WorkerEntry = z.infer<typeof WORKER>;
type Needs = z.infer<typeof NEEDS>;

const SIDE = z.strictObject({
  /** A built-in planner, or a program's id. */
  planner: z.string().refine((text) => !isProgram(text)),
  /** Only numbers, since a word could be a command or a file's name to the program. */
  values: z.record(z.string(), z.number()).optional(),
  seconds: z.number().positive().max(MAX_SECONDS),
  threads,
  startUp: z.number().min(0).max(MAX_SECONDS).optional(),
});
export const JOB = z.object({
  game: GAME,
  seed: z.int(),
  state: REPLIES.state.optional(),
  hasDeadline: z.boolean().optional(),
  sides: SIDE.array().min(1),
});

const LEGAL_PLAN = z.array(z.string()).refine((plan) => isLegalPlan(plan.map(Number)));
export const ATTEMPT = z.object({
  plan: LEGAL_PLAN.nullable(),
  fault: z.enum(["crash", "overrun", "illegal", "noPlan"]).nullable(),
  detail: z.string().nullable(),
  machine: z.string(),
  measurement: MEASUREMENT,
});

/** Why a worker cannot play the jobs of a queue, or undefined if it can. */
export function explainMisfit(worker: WorkerEntry, { version, threads, programs }: Needs): string | undefined {
  if (version !== null && worker.version !== version)
    return `it runs version ${JSON.stringify(worker.version)}, and this is ${version}`;
  if (programs.some((id) => !worker.programs.includes(id)))
    return "its --planner flags name no program with the same files and arguments";
  return worker.cores < threads ? `it has too few cores (${worker.cores}) for ${threads} threads` : undefined;
}

export const PROGRAM_ID = "program-";

/**
 * A hash of a program's command, with the content of each file in place of its path, so that a copy in another folder has
 * the same id. An interpreter such as `python3` counts by name alone. A built-in planner's text is its own id.
 */
export async function identify(planner: string, cwd?: string): Promise<string> {
  const program = parseProgram(planner);
  if (!program) return planner;
  const files = Object.entries(await hashNamedFiles(program.command, cwd));
  const own = files.filter(([name]) => files.length === 1 || name !== /^\s*([\w.+-]+)\s/.exec(program.command)?.[1]);
  const text = own
    .sort(([a], [b]) => b.length - a.length)
    .reduce((command, [name, hash]) => command.replaceAll(name, hash), program.command.trim());
  return PROGRAM_ID + createHash("sha256").update(`${program.input}:${text}`).digest("hex").slice(0, 16);
}
