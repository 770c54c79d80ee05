/** The terms on which each side played, and where they were not equal. */
import type { RunRecord, SideSetup } from "@slalom/db";

export interface Conditions extends SideSetup {
  readonly label: string;
  readonly machines: readonly string[];
}

export function conditionsOf({ sides, setups, games }: RunRecord, side: number): Conditions {
  const machines = [...new Set(games.flatMap(({ trials }) => trials[side]?.machine ?? []))].sort();
  return { seconds: null, threads: null, build: null, files: {}, ...setups[side], label: sides[side] ?? "", machines };
}

export function describeBudget({ seconds, threads }: SideSetup): string {
  return seconds === null ? "an unknown budget" : `${seconds} s on ${threads} thread${threads === 1 ? "" : "s"}`;
}

export function describeConditions(conditions: Conditions): string {
  const { build, files, machines } = conditions;
  const code = build ? [`build ${build}`] : Object.entries(files).map(([name, hash]) => `${name} ${hash}`);
  return [describeBudget(conditions), ...code, ...machines.map((machine) => `on ${machine}`)].join(", ");
}

export function listInequalities(sides: readonly Conditions[]): string[] {
  const budgets = sides.map(describeBudget);
  return [
    new Set(budgets).size > 1 && `The budgets differ: ${budgets.join(" against ")}.`,
    new Set(sides.map(({ machines }) => machines.join())).size > 1 && "The sides were played on different machines.",
  ].filter((warning) => warning !== false);
}
