/** The whole bot on one thread, so that a simulation or a test can run it on a virtual clock. */
import type { Database } from "@slalom/db";
import { PLANNER_SETTINGS, POLICY_NAMES } from "@slalom/solver";
import { Bot } from "./bot";
import { type BotOptions, DEFAULT_BACKFILL, type Planners } from "./contracts";
import { openRecorder } from "./recording/recorder";

export type RunOptions = Partial<BotOptions> &
  Pick<BotOptions, "client" | "clock" | "seed" | "signal" | "log" | "strategy"> & {
    readonly db: Database;
    /** Puts every game in this contest. */
    readonly contestId?: number;
    readonly planners: Planners & { readonly version: string };
  };

/** Its `run` settles when it has stopped, or has played `lastGameId` and stored the result. The caller closes the planners. */
export function makeBot({ db, planners, ...given }: RunOptions): Bot {
  const options = { pid: 0, restart: null, dbFile: "", threads: 1, backfill: DEFAULT_BACKFILL, ...given };
  return new Bot({
    venue: { server: given.client.server, isPractice: false },
    build: { folder: "", version: planners.version, plannerSettings: PLANNER_SETTINGS, policyNames: POLICY_NAMES },
    openPlanners: () => ({ run: planners.run, chooseOptional: planners.chooseOptional.bind(planners) }),
    startRecorder: (listener) => openRecorder({ ...options, getDb: () => db }, listener),
    ...options,
  });
}
