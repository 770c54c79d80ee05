/**
 * The one current choice of planners. Flags, `use`, `reload` and the Bot page all set it. New planners are tried first,
 * play from the next game, and are rolled back if they fail. A choice or a pause ends with its contest.
 */
import { isDeepStrictEqual } from "node:util";
import type { BotReport } from "@slalom/db";
import { describeError, InputError } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import { DEFAULT_PLANNER, isProgram, type PlannerResult } from "@slalom/solver";
import pLimit from "p-limit";
import { judgeSameRun, type ObservedGame } from "../connection/same-run";
import type { ServerSpeed } from "../connection/server-speed";
import type { BotOptions, Planners, PlayListener } from "../contracts";
import { applyChange, applyFlags, type Change, describeLineup, findResumed, type Lineup } from "./lineup";
import { describeFailure, tryPlanners } from "./trials";

/** Chosen planners that have played this many games are trusted: a failure then costs them that game alone. */
const PROBATION_GAMES = 10;
/** The time for a program's test game at start-up, and the least on a fast arena. */
const SHORT_TEST_MS = 1000;

export class Chooser {
  isPaused = false;
  /** From the next game on. */
  next: Lineup;
  private playing: { lineup: Lineup; gameId: number; numGames: number } | undefined;
  /** The latest game of the contest that the choice was made for. */
  private seenGame: BotReport["seenGame"];
  private readonly opened = new Map<string, Planners>();
  private readonly inTurn = pLimit(1);

  constructor(
    private readonly options: BotOptions,
    private readonly monitor: PlayListener,
    private readonly speed: ServerSpeed,
  ) {
    const { strategy, previous, handover, build } = options;
    const resumed = findResumed(options);
    const given = Object.fromEntries(strategy.planners.filter(isProgram).map((name) => [name, process.cwd()]));
    this.seenGame = previous?.seenGame ?? null;
    this.isPaused = resumed.isPaused ?? false;
    this.next = applyFlags(options, { build: handover?.build ?? build, programs: { ...given, ...resumed.programs } });
    try {
      if (options.mode !== "watch") this.next = applyChange(this.next, { kind: "choose", ...resumed }, strategy);
    } catch (error) {
      monitor.warn(`the last bot's choice of planners cannot be kept: ${describeError(error)}`);
    }
    this.set(this.next);
  }

  describe(): Pick<BotReport, "flags" | "choice" | "programs" | "version" | "builtIn" | "policies" | "seenGame"> {
    const { planners, policy, programs, build } = this.next;
    const known = { version: build.version, builtIn: Object.keys(build.plannerSettings), policies: build.policyNames };
    const choice = { planners, policy, isPaused: this.isPaused };
    return { ...known, flags: this.options.strategy, choice, programs, seenGame: this.seenGame };
  }

  introduce(): void {
    if (this.next.planners.length > 0) this.monitor.info(`the planners are ${describeLineup(this.next)}`);
    this.monitor.reportChanged();
  }

  /** Ends the team's choices unless `game` continues their contest. This must not wait for the recorder's verdict. */
  noteGame(game?: ObservedGame): void {
    const { seenGame: last, options, next } = this;
    const verdict = last && game ? judgeSameRun(last, game, this.speed.timeScale, options.clock.wall()) : "no";
    const hasEnded = last !== null && (verdict === "no" || verdict === "unlikely");
    this.seenGame = game?.deadline ? { gameId: game.gameId, deadline: game.deadline } : hasEnded ? null : last;
    if (!hasEnded || isDeepStrictEqual(this.describe().choice, { ...options.strategy, isPaused: false })) return;
    this.isPaused = false;
    this.set(applyFlags(options, next));
    this.monitor.info(`the team's choices ended with their contest: the planners are ${describeLineup(this.next)}`);
  }

  /** Called at the start of each game that the bot plays. What it gives plays that game to its end. */
  take(gameId: number): Lineup & Planners {
    const { next, playing } = this;
    if (playing && playing.lineup !== next) this.monitor.info(`now playing with ${describeLineup(next)}`);
    this.playing = { lineup: next, gameId, numGames: playing?.lineup === next ? playing.numGames + 1 : 1 };
    // A build that is on trial has to stay open.
    if (this.inTurn.activeCount === 0) void this.close(next.build.version);
    return { ...next, ...this.open(next) };
  }

  /** Rolls back the change that is to blame for a game's failures, if there is one. */
  judge(failed: readonly PlannerResult[], hasScored: boolean): void {
    const { next, playing } = this;
    if (!next.previous || playing?.lineup !== next) return;
    const isToBlame =
      next.build === next.previous.build
        ? !hasScored && playing.numGames <= PROBATION_GAMES
        : failed.some(({ planner }) => !isProgram(planner));
    if (!isToBlame) return;
    this.set(next.previous);
    const cause = failed.map(describeFailure).join("; ");
    this.monitor.announce(`${describeLineup(next)} is rolled back to ${describeLineup(this.next)}: ${cause}`);
  }

  /** Returns a sentence for the user, or throws one. */
  async change(command: Change, isContestOver: boolean): Promise<string> {
    if (this.options.mode === "watch") throw new InputError("the bot only watches, and has no planners");
    const isOfStrategy = command.kind !== "reload" && (command.planners !== undefined || command.policy !== undefined);
    // Planners that are chosen after a contest's end are meant for the next contest. A pause then must not cost that one.
    if (isContestOver && isOfStrategy) this.noteGame();
    if (command.kind === "choose" && command.isPaused !== undefined) {
      this.isPaused = command.isPaused;
      this.monitor.reportChanged();
      if (!isOfStrategy) return `The bot ${this.isPaused ? "is paused" : "plays again"} from ${this.describeStart()}.`;
    }
    const sentence = await this.inTurn(() => this.switchTo(command));
    return this.isPaused ? `${sentence} It is paused until you resume it on the dashboard.` : sentence;
  }

  /** Says at once what is wrong with the programs that the bot starts with. */
  async tryPrograms(): Promise<void> {
    const { next, monitor, options } = this;
    const failed = await tryPlanners(this.open(next), next.planners.filter(isProgram), options.clock, SHORT_TEST_MS);
    const causes = failed.map((result) => `in a test game, ${describeFailure(result)}`);
    for (const cause of causes) monitor.warn(cause);
    // A program that was only too slow for the short test may still be quick enough for a real game.
    const numBroken = failed.filter(({ failure }) => failure?.kind !== "overrun").length;
    if (numBroken > 0 && numBroken === next.planners.length) monitor.plannersJudged(next, causes.join("; "));
  }

  /** Closes every build, or all but one. */
  async close(keptVersion?: string): Promise<void> {
    const unused = [...this.opened].filter(([version]) => version !== keptVersion);
    for (const [version] of unused) this.opened.delete(version);
    await Promise.all(unused.map(([, planners]) => planners.close?.()));
  }

  private async switchTo(command: Change): Promise<string> {
    const { next: previous, options } = this;
    const wanted = applyChange(previous, command, options.strategy);
    const isReload = command.kind === "reload";
    if (isReload && wanted.build.version === previous.build.version)
      return `The bot already has version ${wanted.build.version}: no planner has changed.`;
    if (command.kind !== "choose" || !isDeepStrictEqual(wanted.planners, previous.planners)) {
      // A program is run anew for each game, so it needs no reload. A new one gets a whole game's time on this server.
      const tried = wanted.planners.filter((name) => !(isReload && isProgram(name)));
      const programMs = Math.max(SHORT_TEST_MS, this.speed.scaled(TIMELINE.deadline - TIMELINE.reveal));
      const planners = tried.length > 0 ? tried : [DEFAULT_PLANNER];
      const [failed] = await tryPlanners(this.open(wanted), planners, options.clock, programMs, isReload);
      if (failed)
        throw new Error(`the bot keeps ${describeLineup(this.next)}: in a test game, ${describeFailure(failed)}`);
      if (!this.playing && !isReload) this.monitor.plannersJudged(wanted, null);
    }
    if (!isDeepStrictEqual(wanted, previous)) this.set({ ...wanted, previous });
    return `The bot plays with ${describeLineup(wanted)} from ${this.describeStart()}.`;
  }

  private describeStart(): string {
    return this.playing ? `its next game, after game ${this.playing.gameId}` : "its next game";
  }

  private set(lineup: Lineup): void {
    this.next = lineup;
    if (lineup.planners.length > 0) this.open(lineup).prepare?.(lineup.planners, this.options.threads);
    this.monitor.reportChanged();
  }

  private open({ build, programs }: Lineup): Planners {
    const planners = this.opened.get(build.version) ?? this.options.openPlanners(build);
    this.opened.set(build.version, planners);
    return { ...planners, run: (planner, task) => planners.run(planner, { ...task, cwd: programs[planner] }) };
  }
}
