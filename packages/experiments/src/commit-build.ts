/** The planners as they were at a commit. A checkout's launcher names the script that builds them, in SLALOM_COMMIT_BUILDER. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { InputError } from "@slalom/sim";
import type { PLANNER_SETTINGS, PlannerPool } from "@slalom/solver";

export interface CommitBuild {
  /** As the user wrote it, and as git abbreviates the commit. */
  readonly ref: string;
  readonly id: string;
  readonly version: string;
  readonly PlannerPool: typeof PlannerPool;
  /** Undefined for 0.2.0 and earlier, which did not export their settings. */
  readonly plannerSettings: typeof PLANNER_SETTINGS | undefined;
}

export async function loadCommit(ref: string): Promise<CommitBuild> {
  const builder = process.env.SLALOM_COMMIT_BUILDER;
  if (!builder) throw new InputError(`git:${ref} needs a checkout of Slalom, and this is an installed copy`);
  const child = spawn(process.execPath, [builder, ref], { stdio: ["ignore", "pipe", "inherit"] });
  const [output] = await Promise.all([text(child.stdout), once(child, "exit")]);
  const built: { id: string; file: string } | { error: string } = JSON.parse(
    output || '{"error":"its build was stopped"}',
  );
  if ("error" in built) throw new InputError(`git:${ref}: ${built.error}`);
  const module: typeof import("@slalom/solver/reloadable") & { PLANNER_SETTINGS?: typeof PLANNER_SETTINGS } =
    await import(pathToFileURL(built.file).href);
  return {
    ref,
    id: built.id,
    version: module.solverVersion(),
    PlannerPool: module.PlannerPool,
    plannerSettings: module.PLANNER_SETTINGS,
  };
}
