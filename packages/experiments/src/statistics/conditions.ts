/** The terms on which each side played, and where they were not equal. */

import type { SideSetup, StoredRun } from "@slalom/db";
import { formatCount } from "@slalom/runtime";

export interface Conditions extends SideSetup {
  readonly label: string;
  readonly machines: readonly string[];
}

export function getConditions({ kind, sides, setups, games }: StoredRun, side: number): Conditions {
  const trials = games.flatMap(({ trials }) => (kind === "tune" ? trials : [trials[side]]));
  const machines = [...new Set(trials.flatMap((trial) => trial?.machine ?? []))].sort();
  return { seconds: null, threads: null, build: null, files: {}, ...setups[side], label: sides[side] ?? "", machines };
}

function describeBudget({ seconds, threads }: SideSetup): string {
  return seconds === null || threads === null
    ? "an unknown budget"
    : `${seconds} s on ${formatCount(threads, "thread")}`;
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
