/** The part of the bot that plays. It waits for the server and the planners, and for nothing else. */
import { setMaxListeners } from "node:events";
import type { BotReport } from "@slalom/db";
import type { GameClient } from "@slalom/protocol";
import { InputError } from "@slalom/runtime";
import { makeRandom } from "@slalom/sim";
import type { RunPlanner } from "@slalom/solver";
import { type Change, Chooser, type ChooserOptions, describeLineup } from "../choice/chooser";
import { judgeSameRun, type ObservedGame } from "../connection/same-run";
import { ServerConnection } from "../connection/server-connection";
import type { PlayListener } from "../contracts";
import { FallbackGuard } from "./fallback";
import { playContest } from "./play-contest";
import type { PlayOptions } from "./play-game";
import { Standby } from "./standby";
import { watchContest } from "./watch-contest";

export interface PlayerOptions extends ChooserOptions, Pick<PlayOptions, "startUpMs" | "earlyPlanMs"> {
  readonly client: GameClient;
  readonly seed: number;
  /** A bot that watches records what the team's own bot plays. */
  readonly mode?: "watch" | "standby";
  /** Set for a standby that died while it played, so that it loses no game to find that out again. */
  readonly hasTakenOver?: boolean;
  /** Plays when the chosen planners give no plan that scores. A simulation has none. */
  readonly fallback?: RunPlanner;
  /** The bot goes by this time scale until a game shows the server's. */
  readonly timeScale: number;
  /** The last report of the bot that this one follows on the same server. */
  readonly previous?: BotReport;
  /** Ends the play after this game. */
  readonly lastGameId?: number;
  /** Told when the server first accepts the token. */
  readonly onAccepted?: () => void;
}

type PlayerReport = Pick<
  BotReport,
  "role" | "flags" | "choice" | "programs" | "version" | "builtIn" | "policies" | "latency" | "timeScale" | "seenGame"
>;

/** After a stop, a last plan may have to wait a second for the server's rate limiter. */
const LAST_PLAN_MS = 1400;

export class Player {
  /** A bot that only watches has none. */
  readonly chooser: Chooser | undefined;
  private readonly server: ServerConnection;
  private readonly standby: Standby | undefined;
  private readonly stopping = new AbortController();
  private readonly halting = new AbortController();
  /** The latest game of the contest that the choice was made for. */
  private seenGame: BotReport["seenGame"];
  private isLastGame = false;

  constructor(
    private readonly options: PlayerOptions,
    private readonly log: PlayListener,
  ) {
    const { client, clock, mode, previous } = options;
    setMaxListeners(0, this.stopping.signal, this.halting.signal);
    this.seenGame = previous?.seenGame ?? null;
    this.chooser = mode === "watch" ? undefined : new Chooser(options, log);
    this.server = new ServerConnection({
      client,
      clock,
      logger: log,
      vitalRoutes: mode === "watch" ? ["ranking"] : undefined,
      onOutage: (cause) => log.outageChanged(cause),
      onQuiet: (from, until) => log.keepQuiet(from, until),
      onAccepted: () => {
        if (this.chooser) log.info(`the planners are ${describeLineup(this.chooser.next)}`);
        options.onAccepted?.();
      },
    });
    this.server.setTimeScale(options.timeScale);
    this.standby = mode === "standby" ? new Standby(clock, this.server, log, !options.hasTakenOver) : undefined;
  }

  /** Plays until it is stopped. Rejects with an InputError if the server has never accepted the token. */
  async play(): Promise<void> {
    const { server, log, chooser, standby, options } = this;
    const { clock, fallback, seed, lastGameId = Infinity } = options;
    try {
      if (!chooser) return await watchContest({ clock, server, log }, this.stopping.signal);
      await playContest(
        {
          ...options,
          ...{ server, log, chooser, standby },
          halt: this.halting.signal,
          random: makeRandom(seed),
          guard: new FallbackGuard(clock, server.speed, fallback),
          onGameSeen: (game) => this.noteGame(game),
          isLastGame: (gameId) => this.isLastGame || gameId >= lastGameId,
        },
        this.stopping.signal,
      );
    } finally {
      this.halting.abort();
    }
  }

  /** Sends the best plan so far, and ends the play. */
  stop(): void {
    const { clock } = this.options;
    this.stopping.abort();
    void clock.sleepUntil(clock.now() + LAST_PLAN_MS, this.halting.signal).then(() => this.halting.abort());
  }

  stopAfterGame(isInGame: boolean): void {
    this.isLastGame = true;
    if (!isInGame) this.stop();
  }

  /** Planners that are chosen after a contest's end are meant for the next contest. A pause then must not cost that one. */
  change(command: Change, isContestOver: boolean): Promise<string> {
    if (!this.chooser) throw new InputError("the bot only watches, and has no planners");
    if (isContestOver && command.kind !== "reload" && (command.planners ?? command.policy)) this.noteGame();
    return this.chooser.change(command, this.server.speed.timeScale);
  }

  describe(): PlayerReport {
    const { chooser, server, seenGame } = this;
    const { build, programs = {} } = chooser?.next ?? {};
    return {
      role: !chooser ? "watching" : this.standby?.isWaiting ? "standing-by" : "playing",
      choice: chooser?.choice ?? { ...this.options.strategy, planners: [], isPaused: false },
      flags: this.options.strategy,
      programs,
      version: build?.version ?? null,
      builtIn: Object.keys(build?.plannerSettings ?? {}),
      policies: build?.policyNames ?? [],
      latency: server.latency.median(),
      timeScale: server.speed.timeScale,
      seenGame,
    };
  }

  /** Ends the team's choices unless `game` continues their contest. This must not wait for the recorder's verdict. */
  private noteGame(game?: ObservedGame): void {
    const { seenGame, server, options } = this;
    const last = seenGame && { ...seenGame, targets: null };
    const verdict = last && game ? judgeSameRun(last, game, server.speed.timeScale, options.clock.wall()) : "no";
    if (last && (verdict === "no" || verdict === "unlikely")) {
      this.seenGame = null;
      this.chooser?.endContest();
    }
    if (game?.deadline) this.seenGame = { gameId: game.gameId, deadline: game.deadline };
  }
}
