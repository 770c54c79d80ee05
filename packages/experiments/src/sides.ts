/** The things that an experiment compares. */
import { type DbClient, getRun, type SideSetup } from "@slalom/db";
import { InputError } from "@slalom/sim";
import {
  DEFAULT_PLANNER,
  describeIgnoredSettings,
  formatProgram,
  hashNamedFiles,
  MAX_SECONDS,
  MAX_THREADS,
  type PlannerName,
  type Program,
  parseBuiltInPlanner,
  parseProgram,
  type Settings,
  type SettingsScope,
  solverVersion,
} from "@slalom/solver";
import { type CommitBuild, loadCommit } from "./commit-build";
import { toLetter } from "./statistics";

interface Budget {
  readonly seconds: number;
  readonly threads: number;
}

export interface PlannerSide extends Budget {
  readonly planner: PlannerName;
  readonly settings: Settings;
}

export interface StoredSide {
  readonly kind: "stored";
  readonly runId: number;
  readonly side: number;
}

/** A side that is played now, and not read from a stored run. */
export type LiveSide =
  | (PlannerSide & { readonly kind: "planner"; readonly commit?: CommitBuild })
  | (Program & Budget & { readonly kind: "program"; readonly startUp?: number });
export type Side = LiveSide | StoredSide;

export interface BudgetChoice extends Partial<Budget> {
  /** For a budget that neither a flag nor a stored run gives. */
  readonly defaults: Budget;
  /** The start-up allowance of programs, in seconds. */
  readonly startUp?: number;
}

/** In an experiment, every built-in planner takes these besides its own settings. */
const BUDGET_SETTINGS = {
  seconds: { min: 0.001, max: MAX_SECONDS },
  threads: { min: 1, max: MAX_THREADS, isWhole: true },
};

/** The planners' settings in 0.1.0 and 0.2.0, whose builds do not export them. */
const UNEXPORTED_SETTINGS: SettingsScope["plannerSettings"] = {
  raceline: {
    width: { min: 1, max: 256, isWhole: true },
    tables: { min: 1, max: 4 },
    noise: { min: 0, max: 5 },
    greed: { min: 0, max: 2 },
    ties: { min: 1, max: 400 },
  },
  beam: { width: { min: 1, max: 2048, isWhole: true } },
  "stop-and-go": {},
  sample: {},
};

/** A planner at a commit takes the settings that it had then. */
export function getSettingsScope(commit: CommitBuild | undefined): SettingsScope {
  return { plannerSettings: commit && (commit.plannerSettings ?? UNEXPORTED_SETTINGS) };
}

/** Reads the sides. Where no flag gives the budget, that of the first stored side holds for the others. */
export async function parseSides(
  db: DbClient,
  texts: readonly string[],
  { defaults, ...given }: BudgetChoice,
  log: (line: string) => void,
): Promise<{ sides: Side[]; budget: Budget }> {
  const [stored] = texts.flatMap((text) => parseStoredSide(text) ?? []);
  const setup = stored && (await readSetup(db, stored));
  const budget = {
    seconds: given.seconds ?? setup?.seconds ?? defaults.seconds,
    threads: given.threads ?? setup?.threads ?? defaults.threads,
  };
  const sides: Side[] = [];
  for (const text of texts) sides.push(parseStoredSide(text) ?? (await parseLiveSide(text, budget, given.startUp)));
  for (const side of sides.filter((each) => each.kind === "planner")) {
    const warnings = describeIgnoredSettings({ ...side, kind: "built-in" }, getSettingsScope(side.commit));
    for (const warning of warnings) log(`warning: ${warning}`);
  }
  return { sides, budget };
}

function parseStoredSide(text: string): StoredSide | undefined {
  if (!text.startsWith("run:")) return undefined;
  const [, id, letter = "a"] = /^run:(\d{1,9})(?::([a-z]))?$/i.exec(text) ?? [];
  if (!id) throw new InputError(`a stored run is written run:12 or run:12:b, not ${JSON.stringify(text)}`);
  return { kind: "stored", runId: Number(id), side: letter.toUpperCase().charCodeAt(0) - "A".charCodeAt(0) };
}

async function parseLiveSide(text: string, budget: Budget, startUp: number | undefined): Promise<LiveSide> {
  const program = parseProgram(text);
  if (program) return { kind: "program", ...program, ...budget, startUp };
  const [, ref, rest = ""] = /^git:([^:]*)(?::(.*))?$/s.exec(text) ?? [];
  if (ref !== undefined) {
    const planner = rest === "" || /^\w+=/.test(rest) ? `${DEFAULT_PLANNER}:${rest}` : rest;
    const commit = await loadCommit(ref);
    return { kind: "planner", ...parsePlannerSide(planner, budget, getSettingsScope(commit)), commit };
  }
  if (/^[^:]*[\s/\\.]/.test(text))
    throw new InputError(`to run a program, write the side as ${JSON.stringify(`cmd:${text}`)}`);
  return { kind: "planner", ...parsePlannerSide(text, budget) };
}

/** Reads `NAME` or `NAME:key=value,key=value`. */
export function parsePlannerSide(text: string, defaults: Budget, scope?: SettingsScope): PlannerSide {
  const { planner, settings: all } = parseBuiltInPlanner(text, { ...scope, extraSettings: BUDGET_SETTINGS });
  const { seconds = defaults.seconds, threads = defaults.threads, ...settings } = all;
  return { planner, seconds, threads, settings };
}

/** A form that can be given as a side again. Without `hasBudget` it stays the same when only the budget changes. */
export function formatSide(side: Side, hasBudget = true): string {
  switch (side.kind) {
    case "planner": {
      const { seconds, threads, settings, commit, planner } = side;
      const entries = Object.entries({ ...(hasBudget && { seconds, threads }), ...settings });
      const prefix = commit ? `git:${hasBudget ? commit.id : commit.ref}:` : "";
      return `${prefix}${planner}:${entries.map((entry) => entry.join("=")).join(",")}`;
    }
    case "program":
      return formatProgram(side);
    case "stored":
      return `run:${side.runId}${side.side > 0 ? `:${toLetter(side.side).toLowerCase()}` : ""}`;
  }
}

export async function readSetup(db: DbClient, side: Side): Promise<SideSetup> {
  if (side.kind !== "stored") {
    const { seconds, threads } = side;
    return side.kind === "program"
      ? { seconds, threads, build: null, files: await hashNamedFiles(side.command) }
      : { seconds, threads, build: side.commit?.version ?? solverVersion(), files: {} };
  }
  const { kind, sides, setups } = await getRun(db, side.runId);
  if (kind === "tune")
    throw new InputError(`run ${side.runId} is a tuning run, which cannot be a side: name its winner instead`);
  const setup = setups[side.side];
  if (!setup)
    throw new InputError(`run ${side.runId} has only ${sides.length === 1 ? "one side" : `${sides.length} sides`}`);
  // Older runs did not store the setup of a side that came from another run.
  const origin = setup.seconds === null && parseStoredSide(sides[side.side] ?? "");
  return origin ? readSetup(db, origin).catch(() => setup) : setup;
}

/** How the sides' setups have changed, in words. */
export function describeChanges(before: readonly SideSetup[], after: readonly SideSetup[]): string[] {
  return after.flatMap((now, side) => {
    const then = before[side] ?? now;
    const letter = toLetter(side);
    const files = Object.keys({ ...then.files, ...now.files }).filter((name) => then.files[name] !== now.files[name]);
    return [
      ...files.map((name) => `${letter}'s file ${name} has changed`),
      then.build !== now.build && `${letter}'s build has changed from ${then.build} to ${now.build}`,
      then.seconds !== now.seconds && `${letter}'s budget has changed from ${then.seconds} s to ${now.seconds} s`,
      then.threads !== now.threads && `${letter}'s threads have changed from ${then.threads} to ${now.threads}`,
    ].filter((change) => change !== false);
  });
}
