import type { TeamSettings } from "@slalom/db";
import { describeError } from "@slalom/runtime";
import { formatPlanner, POLICY_NAMES, parseBuiltInPlanner } from "@slalom/solver";
import type { Log, Strategy } from "../contracts";

/** The strategy that the bot was started with, changed by what the team has chosen on the dashboard. */
export function applyTeamSettings(started: Strategy, { planner, policy }: TeamSettings, log: Log): Strategy {
  return {
    planners: planner === null ? started.planners : choosePlanners(started.planners, planner, log),
    policy: POLICY_NAMES.find((name) => name === policy) ?? started.policy,
  };
}

/** A program is accepted only if the bot was started with it, so nothing in the database can make the bot run a command. */
function choosePlanners(started: readonly string[], wanted: string, log: Log): readonly string[] {
  if (started.includes(wanted)) return [wanted];
  try {
    return [formatPlanner(parseBuiltInPlanner(wanted))];
  } catch (error) {
    log.warn(`ignoring the planner that was chosen on the dashboard: ${describeError(error)}`);
    return started;
  }
}
