/** The whole bot on one thread, so that a simulation or a test can run it on a virtual clock. */
import type { Database } from "@slalom/db";
import { DEFAULT_PLANNER, DEFAULT_POLICY } from "@slalom/solver";
import type { Strategy } from "./contracts";
import { DEFAULT_BACKFILL } from "./defaults";
import { Monitor, type MonitorOptions } from "./monitoring/monitor";
import { Player, type PlayerOptions } from "./play/player";
import { Reporter } from "./play/reporter";
import { Recorder, type RecorderOptions } from "./recording/recorder";

export interface BotOptions
  extends Omit<PlayerOptions, "strategy">,
    Pick<MonitorOptions<Player>, "log" | "signal" | "speed" | "monitoring">,
    Pick<RecorderOptions, "contestId" | "dbFile"> {
  readonly db: Database;
  readonly strategy?: Partial<Strategy>;
  readonly backfill?: number;
}

/** Settles when the bot has stopped, or has played `lastGameId` and stored its result. */
export function runBot(options: BotOptions): Promise<void> {
  const { client, db, planners, backfill = DEFAULT_BACKFILL } = options;
  const strategy = { planners: planners ? [DEFAULT_PLANNER] : [], policy: DEFAULT_POLICY, ...options.strategy };
  const shared = { ...options, strategy, backfill };
  return new Monitor({
    ...shared,
    startPlayer: (listener) => new Player(shared, new Reporter(listener)),
    startRecorder: (listener) => ({
      api: new Recorder({ ...shared, server: client.server, openDb: () => db }, listener),
      kill: async () => {},
    }),
  }).run();
}
