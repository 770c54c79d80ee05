/** A lineup is all that decides how the bot plays a game. Flags, commands and the last bot's report each lead to one. */
import { isDeepStrictEqual } from "node:util";
import type { BotCommand, BotReport, Choice, Strategy } from "@slalom/db";
import { InputError } from "@slalom/runtime";
import { refuseSecretsIn } from "@slalom/runtime/secrets";
import { type Build, isProgram, normalisePlanner } from "@slalom/solver";
import type { BotOptions } from "../contracts";

export interface Lineup extends Strategy, Pick<BotReport, "programs"> {
  readonly build: Build;
  /** What a rollback returns to. */
  readonly previous?: Lineup;
}

export type Change = Exclude<BotCommand, { kind: "stop" }>;

const MAX_PLANNERS = 16;

export function describeLineup({ planners, policy, build }: Lineup): string {
  return `${planners.join(" + ")}, policy ${policy} (version ${build.version})`;
}

/** The flags' planners. A reloaded build stays, since it is only newer code. */
export function applyFlags(options: BotOptions, { build, programs }: Pick<Lineup, "build" | "programs">): Lineup {
  const own = { ...options.strategy, build: options.build, programs };
  return build.version === own.build.version ? own : { ...own, build, previous: own };
}

/** The lineup that a command asks for, by the names that its build knows. */
export function applyChange(lineup: Lineup, command: Change, flags: Strategy): Lineup {
  const build = command.kind === "reload" ? (command.build as Build) : lineup.build;
  const { planners = lineup.planners, policy: given = lineup.policy } = command.kind === "reload" ? {} : command;
  const policy = given ?? flags.policy;
  const named = (planners ?? flags.planners).map((text) => normalisePlanner(text, build));
  if (named.length === 0 || named.length > MAX_PLANNERS)
    throw new InputError(`choose from 1 to ${MAX_PLANNERS} planners`);
  if (!build.policyNames.includes(policy))
    throw new InputError(`there is no policy ${JSON.stringify(policy)}: choose from ${build.policyNames.join(", ")}`);
  refuseSecretsIn(named);
  const programs = { ...lineup.programs };
  for (const name of named.filter(isProgram)) {
    if (command.kind === "use") programs[name] = command.folder;
    else if (!programs[name]) throw new InputError("a new program can be entered only with --planner or `use`");
  }
  return { ...lineup, planners: [...new Set(named)], policy, programs, build };
}

/** After a death the whole choice goes on. After a new start only the team's changes do, and flags win over those. */
export function findResumed({ handover, previous, restart, mode, clock }: BotOptions): Partial<Choice & Lineup> {
  if (handover) return { ...handover.report.choice, programs: handover.report.programs };
  if (mode === "watch" || !previous?.seenGame || previous.endsAt < clock.wall()) return {};
  const { choice, flags, programs } = previous;
  const isKept = (part: keyof Strategy): boolean => !restart?.[part] && !isDeepStrictEqual(choice[part], flags[part]);
  return {
    isPaused: choice.isPaused,
    ...(isKept("policy") && { policy: choice.policy }),
    ...(isKept("planners") && { planners: choice.planners, programs }),
  };
}
