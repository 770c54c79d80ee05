import { InputError } from "@slalom/sim";
import type { Program } from "@slalom/solver";
import { type PlannerSide, parsePlannerSide } from "./planner-side";

export interface StoredSide {
  readonly kind: "stored";
  readonly runId: number;
  readonly side: number;
}

/** A side that is played now, and not read from a stored run. */
export type LiveSide = (PlannerSide & { readonly kind: "planner" }) | (Program & { readonly kind: "program" });
export type Side = LiveSide | StoredSide;

export function parseSide(text: string, { seconds, threads }: Pick<PlannerSide, "seconds" | "threads">): Side {
  const [prefix, rest = ""] = text.split(/:(.*)/s);
  if (prefix === "cmd" || prefix === "text") {
    if (rest.trim() === "") throw new InputError(`${prefix}: needs a command after it`);
    return { kind: "program", command: rest, input: prefix, seconds, threads };
  }
  if (prefix === "run") {
    const [, id, side] = /^(\d{1,9})(?::([ab]))?$/i.exec(rest) ?? [];
    if (!id) throw new InputError(`a stored run is written run:12 or run:12:b, not ${JSON.stringify(text)}`);
    return { kind: "stored", runId: Number(id), side: side?.toLowerCase() === "b" ? 1 : 0 };
  }
  if (/[\s/\\.]/.test(prefix ?? ""))
    throw new InputError(`to run a program, write the side as ${JSON.stringify(`cmd:${text}`)}`);
  return { kind: "planner", ...parsePlannerSide(text, { seconds, threads }) };
}

/** Says all that a side's results depend on, in a form that can be given as a side again. */
export function labelOf(side: Side): string {
  switch (side.kind) {
    case "planner": {
      const settings = Object.entries({ seconds: side.seconds, threads: side.threads, ...side.settings });
      return `${side.planner}:${settings.map((setting) => setting.join("=")).join(",")}`;
    }
    case "program":
      return `${side.input}:${side.command}`;
    case "stored":
      return `run:${side.runId}${side.side === 1 ? ":b" : ""}`;
  }
}
