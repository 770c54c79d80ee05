/** The part of the bot that plays. It waits for the server and the planners, and for nothing else. */
import { setMaxListeners } from "node:events";
import type { TeamSettings } from "@slalom/db";
import { type Clock, InputError } from "@slalom/runtime";
import { CallError, type GameClient, type Reply } from "@slalom/protocol";
import { makeRandom } from "@slalom/sim";
import type { PlannerRunner } from "@slalom/solver";
import { ServerConnection } from "../connection/server-connection";
import type { CallServer, PlayerApi, PlayStatus, Strategy } from "../contracts";
import { FallbackGuard } from "./fallback";
import type { PlannerSource } from "./planners";
import { playContest } from "./play-contest";
import type { Reporter } from "./reporter";
import { applyTeamSettings } from "./strategy";
import { watchContest } from "./watch-contest";

export interface PlayerOptions {
  readonly client: GameClient;
  readonly clock: Clock;
  /** With none, the bot only watches: it records what the team's own bot plays. */
  readonly planners: PlannerSource | null;
  /** Plays when the chosen planners give no plan that scores. A simulation has none. */
  readonly fallback?: PlannerRunner;
  /** Holds where the team's settings leave the choice open. */
  readonly strategy: Strategy;
  readonly seed: number;
  /** How long to plan before the reveal. */
  readonly earlyPlanMs?: number;
  /** Ends the play after this game. */
  readonly lastGameId?: number;
}

/** With few targets, the planner has found all that it will by then. */
const EARLY_PLAN_MS = 500;
/** After a stop, a last plan may have to wait a second for the server's rate limiter. */
const LAST_PLAN_MS = 1400;

export class Player implements PlayerApi {
  private readonly server: ServerConnection;
  private readonly stopping = new AbortController();
  private readonly halting = new AbortController();
  private teamSettings: TeamSettings = { isPaused: false, planner: null, policy: null };
  private strategy: Strategy;

  constructor(
    private readonly options: PlayerOptions,
    private readonly reporter: Reporter,
  ) {
    setMaxListeners(0, this.stopping.signal, this.halting.signal);
    this.strategy = options.strategy;
    this.server = new ServerConnection({
      client: options.client,
      clock: options.clock,
      logger: reporter,
      vitalRoutes: options.planners ? undefined : ["ranking"],
      onOutage: (cause) => reporter.send((listener) => listener.outageChanged(cause)),
      onAccepted: () => reporter.send((listener) => listener.tokenAccepted()),
    });
  }

  async play(timeScale: number): Promise<string | null> {
    const { server, reporter } = this;
    const { clock, planners, fallback, seed, lastGameId, earlyPlanMs = EARLY_PLAN_MS } = this.options;
    server.setTimeScale(timeScale);
    try {
      if (planners) {
        const parts = { clock, server, reporter, planners, halt: this.halting.signal, random: makeRandom(seed) };
        const guard = new FallbackGuard(clock, server.speed, fallback);
        const chooseStrategy = (): Strategy | null => this.chooseStrategy();
        await playContest({ ...parts, guard, chooseStrategy, earlyPlanMs, lastGameId }, this.stopping.signal);
      } else {
        await watchContest({ clock, server, reporter }, this.stopping.signal);
      }
      return null;
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    } finally {
      this.halting.abort();
      await reporter.flush();
    }
  }

  async stop(): Promise<void> {
    const { clock } = this.options;
    this.stopping.abort();
    void clock.sleepUntil(clock.now() + LAST_PLAN_MS, this.halting.signal).then(() => this.halting.abort());
  }

  async describe(): Promise<PlayStatus> {
    const version = this.options.planners?.version ?? null;
    return {
      activity: this.reporter.activity,
      strategy: this.strategy,
      version,
      latency: this.server.latency.median(),
    };
  }

  async setTeamSettings(settings: TeamSettings): Promise<void> {
    this.teamSettings = settings;
  }

  readonly callServer: CallServer = async (route, args, options) => {
    const reply = await this.server.callInBackground(
      route,
      this.stopping.signal,
      // Each of the client's methods is named after its route.
      (client, call): Promise<Reply<typeof route>> => Reflect.apply(client[route], client, [...args, call]),
      options,
    );
    if (!(reply instanceof CallError)) return { body: reply.body };
    return { error: { code: reply.code, message: reply.message, status: reply.status } };
  };

  /** Null while the team has paused the bot. */
  private chooseStrategy(): Strategy | null {
    if (this.teamSettings.isPaused) return null;
    this.strategy = applyTeamSettings(this.options.strategy, this.teamSettings, this.reporter);
    return this.strategy;
  }
}
