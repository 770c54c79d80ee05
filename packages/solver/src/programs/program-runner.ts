import type { PlannerRunner } from "../old-runner";
import type { Program } from "./command";
import { runProgram } from "./run-program";

export type StartUp = "extra" | "included";

export function makeProgramRunner(
  program: Program,
  { startUp, ...options }: { threads: number; startUp: StartUp; startUpMs?: number },
): PlannerRunner {
  return (task) => runProgram(program, { ...task, ...options, hasDeadline: startUp === "included" });
}
