import { setMaxListeners } from "node:events";
import type { GameChange, GameKey } from "@slalom/db";
import type { Reply } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import type { GameEvents, PlayEvents, Strategy } from "../play/events";
import { ContestTracker, type TrackerOptions } from "./contest-tracker";
import { GameRecorder } from "./game-recorder";
import { HealthReporter, type Monitoring, type ReporterOptions } from "./health-reporter";
import { HistorySync } from "./history-sync";
import { MissedGames } from "./missed-games";
import type { ObservedGame } from "./same-run";

export interface RecorderOptions extends TrackerOptions {
  readonly backfill: number;
  readonly strategy: Strategy;
  readonly planners: { readonly version: string } | null;
  /** With none, as in a simulation, there is no heartbeat. */
  readonly monitoring?: Monitoring;
}

/** What is kept for the contest being played. */
interface Following {
  readonly contestId: number;
  readonly history: HistorySync;
  readonly missed: MissedGames;
  readonly end: AbortController;
}

/** Takes the events of play, and passes each on to the part that records it. */
export class Recorder implements PlayEvents {
  readonly health: HealthReporter | undefined;
  private readonly tracker: ContestTracker;
  private following: Following | undefined;
  private lastAssigned: Promise<unknown> | undefined;
  private activity = "starting";
  private strategy: Strategy;

  constructor(private readonly options: RecorderOptions) {
    const { monitoring, clock, writes, server, stop } = options;
    this.tracker = new ContestTracker(options);
    this.strategy = options.strategy;
    const describe: ReporterOptions["describe"] = () => ({
      planner: this.strategy.planners.join(" + ") || "none",
      policy: this.strategy.policy,
      planners: JSON.stringify(options.strategy.planners),
      activity: this.activity,
      version: options.planners?.version ?? null,
      latency: server.latency.median(),
      contestId: this.tracker.contestId ?? null,
    });
    this.health = monitoring && new HealthReporter({ ...monitoring, clock, writes, describe });
    stop.addEventListener("abort", () => this.following?.end.abort());
  }

  activityChanged(activity: string): void {
    if (activity !== this.activity) this.options.logger.info(activity);
    this.activity = activity;
  }

  gameSeen({ body, receivedAt }: Reply<"state">, strategy: Strategy | null): GameEvents {
    const { server } = this.options;
    const { game_id: gameId, plan_time: timeLeft } = body;
    if (!strategy) this.activityChanged("paused from the dashboard");
    else if (timeLeft > 0) [this.activity, this.strategy] = [`playing game ${gameId}`, strategy];

    const deadline = timeLeft > 0 ? this.onBothClocks(receivedAt + timeLeft) : undefined;
    const seenStartAt = deadline && deadline.wall - server.speed.scaled(TIMELINE.deadline);
    const opening = { targets: body, isRevealed: body.is_set_optional, seenStartAt };
    return this.record({ gameId, targets: body, deadline }, opening, strategy === null);
  }

  gameListed(gameId: number, isRecent: boolean): void {
    const deadline = isRecent ? this.onBothClocks(this.options.clock.now()) : undefined;
    this.record({ gameId, targets: null, deadline }, {}, false).ended();
  }

  /** Resolves once everything so far is written and, unless the bot is stopping, fetched. */
  async idle(): Promise<void> {
    await this.lastAssigned;
    await this.options.writes.flush();
    await this.following?.history.idle();
    await this.options.writes.flush();
  }

  private onBothClocks(monotonic: number): { monotonic: number; wall: number } {
    const { clock } = this.options;
    return { monotonic, wall: monotonic + clock.wall() - clock.now() };
  }

  private record(game: ObservedGame, opening: GameChange, isPaused: boolean): GameEvents {
    const { server, writes } = this.options;
    const contest = this.tracker.assign(game);
    this.lastAssigned = contest;
    return new GameRecorder(writes, {
      ...{ gameId: game.gameId, contest, opening, timeScale: server.speed.timeScale },
      onStored: (key) => this.gameStored(key, isPaused),
      onEnded: (key) => this.follow(key).history.advanceTo(game.gameId),
    });
  }

  private gameStored(key: GameKey, isPaused: boolean): void {
    const { history, missed } = this.follow(key);
    missed.gameSeen(key.gameId, isPaused);
    history.advanceTo(key.gameId - 1);
    if (!this.options.stop.aborted) this.health?.beat();
  }

  private follow({ contestId }: GameKey): Following {
    if (this.following?.contestId === contestId) return this.following;
    this.following?.end.abort();
    const { logger, backfill, stop } = this.options;
    const end = new AbortController();
    setMaxListeners(0, end.signal);
    if (stop.aborted) end.abort();
    const onMissed = (gameId: number): void => {
      logger.info(`game ${gameId}: missed, none of our plans counted`);
      this.health?.gameMissed(gameId);
    };
    const missed = new MissedGames(backfill, onMissed, (gameId) => this.health?.gamePlayed(gameId));
    const onResult = missed.resultKnown.bind(missed);
    const history = new HistorySync({ ...this.options, contestId, signal: end.signal, onResult });
    this.following = { contestId, history, missed, end };
    return this.following;
  }
}
