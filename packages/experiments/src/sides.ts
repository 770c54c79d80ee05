/** The things that an experiment compares. */
import { type DbClient, getRun, makeTrialFinder, type SideSetup, type StoredRun } from "@slalom/db";
import { formatCount, InputError } from "@slalom/runtime";
import { buildCommit } from "@slalom/runtime/installation";
import {
  type Build,
  DEFAULT_PLANNER,
  formatPlanner,
  getOwnBuild,
  hashNamedFiles,
  loadBuild,
  MAX_SECONDS,
  MAX_THREADS,
  parseBuiltInPlanner,
  parseProgram,
} from "@slalom/solver";
import { toLetter } from "./statistics";
import type { Values } from "./tuning/parameters";

export interface Budget {
  readonly seconds: number;
  readonly threads: number;
  /** The start-up allowance of a program, in seconds. */
  readonly startUp?: number;
}

/** A side that is played now. */
export interface LiveSide extends Budget {
  /** As a `Runner` takes it, once any `values` have been put in. */
  readonly planner: string;
  readonly values?: Values;
  /** The folder of a live program, if it is not ours. */
  readonly cwd?: string;
  readonly commit?: { readonly id: string; readonly build: Build };
}

export interface StoredSide {
  readonly run: StoredRun;
  readonly side: number;
  readonly find: ReturnType<typeof makeTrialFinder>;
}

export type Side = LiveSide | StoredSide;

export const isLive = (side: Side): side is LiveSide => "planner" in side;

/** In an experiment, every built-in planner takes these besides its own settings. */
const BUDGET_SETTINGS = {
  seconds: { min: 0.001, max: MAX_SECONDS },
  threads: { min: 1, max: MAX_THREADS, isWhole: true },
};

/** Reads the sides. Where no flag gives the budget, that of the first stored side holds, or else one second on one thread. */
export async function parseSides(
  db: DbClient,
  texts: readonly string[],
  given: Partial<Budget>,
): Promise<{ sides: Side[]; budget: Budget }> {
  const stored = await Promise.all(texts.map((text) => text.startsWith("run:") && readStoredSide(db, text)));
  const [setup] = stored.flatMap((each) => (each ? each.run.setups[each.side] : []));
  const seconds = given.seconds ?? setup?.seconds ?? 1;
  const budget = { seconds, threads: given.threads ?? setup?.threads ?? 1, startUp: given.startUp };
  const sides: Side[] = [];
  for (const [i, text] of texts.entries()) sides.push(stored[i] || (await parseLiveSide(text, budget)));
  return { sides, budget };
}

async function readStoredSide(db: DbClient, text: string): Promise<StoredSide> {
  const [, id, letter = "a"] = /^run:(\d{1,9})(?::([a-z]))?$/i.exec(text) ?? [];
  if (!id) throw new InputError(`a stored run is written run:12 or run:12:b, not ${JSON.stringify(text)}`);
  const run = await getRun(db, Number(id));
  const side = letter.toUpperCase().charCodeAt(0) - "A".charCodeAt(0);
  if (run.kind === "tune")
    throw new InputError(`run ${id} is a tuning run, which cannot be a side: name its winner instead`);
  if (side >= run.sides.length) throw new InputError(`run ${id} has only ${formatCount(run.sides.length, "side")}`);
  return { run, side, find: makeTrialFinder(run, side) };
}

export async function parseLiveSide(text: string, budget: Budget): Promise<LiveSide> {
  if (parseProgram(text)) return { ...budget, planner: text };
  if (/^[^:]*[\s/\\.]/.test(text))
    throw new InputError(`to run a program, write the side as ${JSON.stringify(`cmd:${text}`)}`);
  const [, ref, rest = ""] = /^git:([^:]*)(?::(.*))?$/s.exec(text) ?? [];
  const built = ref === undefined ? undefined : await buildCommit(ref);
  const commit = built && { id: built.id, build: await loadBuild(built.folder) };
  const atCommit = rest === "" || /^\w+=/.test(rest) ? `${DEFAULT_PLANNER}:${rest}` : rest;
  const spec = parseBuiltInPlanner(commit ? atCommit : text, { ...commit?.build, extraSettings: BUDGET_SETTINGS });
  const { seconds = budget.seconds, threads = budget.threads, ...settings } = spec.settings;
  return { planner: formatPlanner({ ...spec, settings }), seconds, threads, commit };
}

/** A form that can be given as a side again. */
export function formatSide(side: Side): string {
  if (!isLive(side)) return `run:${side.run.id}${side.side > 0 ? `:${toLetter(side.side).toLowerCase()}` : ""}`;
  const { planner, seconds, threads, commit } = side;
  if (parseProgram(planner)) return planner;
  const [name, ...settings] = planner.split(":");
  return `${commit ? `git:${commit.id}:` : ""}${name}:${[`seconds=${seconds}`, `threads=${threads}`, ...settings]}`;
}

export async function readSetup(side: Side): Promise<SideSetup> {
  if (!isLive(side)) return side.run.setups[side.side] as SideSetup;
  const { planner, seconds, threads, commit } = side;
  const program = parseProgram(planner);
  return program
    ? { seconds, threads, build: null, files: await hashNamedFiles(program.command, side.cwd) }
    : { seconds, threads, build: (commit?.build ?? getOwnBuild()).version, files: {} };
}

/** How the sides' setups have changed, in words. Empty if they have not. */
export function describeChanges(before: readonly SideSetup[], after: readonly SideSetup[]): string {
  const changes = after.flatMap((now, side) => {
    const then = before[side] ?? now;
    const letter = toLetter(side);
    const files = Object.keys({ ...then.files, ...now.files }).filter((name) => then.files[name] !== now.files[name]);
    return [
      ...files.map((name) => `${letter}'s file ${name} has changed`),
      then.build !== now.build && `${letter}'s build has changed from ${then.build} to ${now.build}`,
      then.seconds !== now.seconds && `${letter}'s budget has changed from ${then.seconds} s to ${now.seconds} s`,
      then.threads !== now.threads && `${letter}'s threads have changed from ${then.threads} to ${now.threads}`,
    ];
  });
  return changes.filter(Boolean).join(", and ");
}
