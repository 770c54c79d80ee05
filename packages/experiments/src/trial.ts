import { cpus, hostname } from "node:os";
import type { Fault, Trial } from "@slalom/db";
import { listPointSteps, type PlannerResult } from "@slalom/solver";

const SHOWN_STDERR_LINES = 12;

export function describeMachine(): string {
  return `${hostname()} (${cpus().length} × ${cpus()[0]?.model.trim() ?? "unknown"}, Node ${process.versions.node})`;
}

interface Outcome extends Pick<PlannerResult, "best" | "stderr"> {
  readonly failure: { kind: Fault; detail: string } | null;
}

/** A game with no plan is a failure. A failure's detail ends with the last lines of the program's standard error. */
export function toTrial({ best, failure, stderr }: Outcome): Trial {
  const lines = stderr
    .split("\n")
    .filter((line) => line.trim() !== "")
    .slice(-SHOWN_STDERR_LINES);
  const tail = lines.length === 0 ? "" : `:${lines.length === 1 ? " " : "\n"}${lines.join("\n")}`;
  const cause = failure ?? (best ? null : ({ kind: "noPlan", detail: "it gave no plan that scores" } as const));
  return {
    score: best?.score ?? 0,
    pointSteps: best ? listPointSteps(best) : [],
    plan: best?.plan.map(String) ?? null,
    fault: cause?.kind ?? null,
    detail: cause && cause.detail + tail,
    measurement: null,
    machine: describeMachine(),
  };
}
