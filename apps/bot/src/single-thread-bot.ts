/** The whole bot on one thread, so that a simulation or a test can run it on a virtual clock. */
import type { Database } from "@slalom/db";
import { PLANNER_SETTINGS, POLICY_NAMES } from "@slalom/solver";
import { Bot, type BotOptions } from "./bot";
import type { Planners } from "./choice/chooser";
import { DEFAULT_BACKFILL } from "./defaults";
import { Recorder } from "./recording/recorder";

export type RunOptions = Partial<BotOptions> &
  Pick<BotOptions, "client" | "clock" | "seed" | "signal" | "log" | "strategy"> & {
    readonly db: Database;
    /** Puts every game in this contest. */
    readonly contestId?: number;
    readonly planners: Planners;
    /** How many times faster than the official one the server runs. */
    readonly speed?: number;
  };

export function makeBot({ db, contestId, planners, speed = 1, ...given }: RunOptions): Bot {
  const { client, clock, dbFile, backfill = DEFAULT_BACKFILL } = given;
  return new Bot({
    venue: { server: client.server, isPractice: false },
    build: { folder: "", version: planners.version, plannerSettings: PLANNER_SETTINGS, policyNames: POLICY_NAMES },
    openPlanners: () => ({
      version: planners.version,
      run: planners.run,
      chooseOptional: planners.chooseOptional.bind(planners),
    }),
    startRecorder: (listener) =>
      new Recorder({ client, clock, backfill, contestId, dbFile, openDb: () => db }, listener),
    threads: 1,
    timeScale: 1 / speed,
    ...given,
    backfill,
  });
}

/** Settles when the bot has stopped, or has played `lastGameId` and stored its result. The caller closes the planners. */
export function runBot(options: RunOptions): Promise<void> {
  return makeBot(options).run();
}
