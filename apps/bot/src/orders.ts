import { getOrders, saveHeartbeat } from "@slalom/db";
import { PLANNER_NAMES, type PlannerName, POLICY_NAMES, type PolicyName } from "@slalom/solver";
import type { Context } from "./context";

const HEARTBEAT_MS = 2000;

export interface Choices {
  readonly planner: PlannerName;
  readonly policy: PolicyName;
}

/** The bot's line to the dashboard: it reads the team's orders, and leaves a heartbeat. */
export class Orders {
  isPaused = false;
  choices: Choices;

  constructor(
    private readonly context: Context,
    private readonly defaults: Choices,
  ) {
    this.choices = defaults;
  }

  /** Where the database cannot be read, the last orders stand. */
  async read(): Promise<void> {
    const orders = await getOrders(this.context.db).catch(() => undefined);
    if (!orders) return;
    this.isPaused = orders.isPaused;
    this.choices = {
      planner: PLANNER_NAMES.find((name) => name === orders.planner) ?? this.defaults.planner,
      policy: POLICY_NAMES.find((name) => name === orders.policy) ?? this.defaults.policy,
    };
  }

  async beatUntilStopped(): Promise<void> {
    const { clock, stop } = this.context;
    while (!stop.aborted) {
      this.beat(false);
      await clock.sleepUntil(clock.now() + HEARTBEAT_MS, stop);
    }
  }

  beat(isStopped: boolean): void {
    const { clock, journal, server, writes } = this.context;
    const activity = isStopped ? "stopped" : journal.activity;
    const beat = {
      ...this.choices,
      activity,
      isStopped,
      latency: server.link.medianRoundTrip(),
      backlog: writes.backlog,
    };
    writes.push({ key: "heartbeat", run: (db) => saveHeartbeat(db, { ...beat, at: clock.wall() }) });
  }
}
