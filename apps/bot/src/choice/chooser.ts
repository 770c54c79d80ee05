/**
 * The one current choice of planners. Flags, `use`, `reload` and the Bot page all set it. New planners are tried first,
 * play from the next game, and are rolled back if they fail. A choice or a pause ends with its contest.
 */
import { isDeepStrictEqual } from "node:util";
import type { BotCommand, BotReport, Choice, Strategy } from "@slalom/db";
import { type Clock, describeError, InputError } from "@slalom/runtime";
import { refuseSecretsIn } from "@slalom/runtime/secrets";
import { type Point, TIMELINE } from "@slalom/sim";
import {
  type Build,
  DEFAULT_PLANNER,
  formatPlanner,
  isProgram,
  type PlannerResult,
  parsePlanner,
  type RunPlanner,
} from "@slalom/solver";
import type { PlayListener } from "../contracts";
import { describeFailure, type Trial, tryPlanners } from "./trials";

/** One build of the planners and the target policies, ready to run. */
export interface Planners {
  readonly version: string;
  readonly run: RunPlanner;
  chooseOptional(policy: string, required: readonly Point[], seed: number): Point | Promise<Point>;
  prepare?(planners: readonly string[], threads: number): void;
  close?(): Promise<unknown>;
}

interface Lineup extends Strategy, Pick<BotReport, "programs"> {
  readonly build: Build;
  /** What a rollback returns to. */
  readonly previous?: Lineup;
}

export interface ChooserOptions {
  readonly clock: Clock;
  /** The flags, or their defaults. */
  readonly strategy: Strategy;
  readonly threads: number;
  readonly build: Build;
  readonly openPlanners: (build: Build) => Planners;
  /** What goes on from the last bot. */
  readonly resumed?: Partial<Choice & Pick<Lineup, "programs" | "build">>;
}

export type Change = Exclude<BotCommand, { kind: "stop" }>;

/** Chosen planners that have played this many games are trusted: a failure then costs them that game alone. */
const PROBATION_GAMES = 10;
const MAX_PLANNERS = 16;
/** The time for a program's test game at start-up, and the least on a fast arena. */
const SHORT_TEST_MS = 1000;

export function describeLineup({ planners, policy, build }: Lineup): string {
  return `${planners.join(" + ")}, policy ${policy} (version ${build.version})`;
}

export class Chooser {
  isPaused: boolean;
  /** From the next game on. */
  next: Lineup;
  private playing: Lineup | undefined;
  private numPlayed = 0;
  /** When a change takes effect, in words. */
  private start = "its next game";
  private readonly opened = new Map<string, Planners>();
  private onTrial: Lineup | undefined;
  private changing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly options: ChooserOptions,
    private readonly log: PlayListener,
  ) {
    const { strategy, build, resumed = {} } = options;
    const given = strategy.planners.filter(isProgram).map((name) => [name, process.cwd()]);
    this.isPaused = resumed.isPaused ?? false;
    this.next = this.applyFlags(resumed.build ?? build, { ...Object.fromEntries(given), ...resumed.programs });
    try {
      this.next = this.read({ kind: "choose", ...resumed });
    } catch (error) {
      log.warn(`the last bot's choice of planners cannot be kept: ${describeError(error)}`);
    }
    this.set(this.next);
  }

  get choice(): Choice {
    return { planners: this.next.planners, policy: this.next.policy, isPaused: this.isPaused };
  }

  /** Called at the start of each game that the bot plays. What it gives plays that game to its end. */
  take(gameId: number): Lineup & Planners {
    this.start = `its next game, after game ${gameId}`;
    const { next, playing } = this;
    if (playing && playing !== next) this.log.info(`now playing with ${describeLineup(next)}`);
    this.numPlayed = playing === next ? this.numPlayed + 1 : 1;
    this.playing = next;
    for (const [version, planners] of this.opened) {
      if (version === next.build.version || version === this.onTrial?.build.version) continue;
      this.opened.delete(version);
      void planners.close?.();
    }
    return { ...next, ...this.open(next) };
  }

  /** Rolls back the change that is to blame for a game's failures, if there is one. */
  judge(failed: readonly PlannerResult[], hasScored: boolean): void {
    const { playing } = this;
    if (!playing?.previous || playing !== this.next) return;
    const isToBlame =
      playing.build === playing.previous.build
        ? !hasScored && this.numPlayed <= PROBATION_GAMES
        : failed.some(({ planner }) => !isProgram(planner));
    if (!isToBlame) return;
    this.set(playing.previous);
    const cause = failed.map(describeFailure).join("; ");
    this.log.announce(`${describeLineup(playing)} is rolled back to ${describeLineup(this.next)}: ${cause}`);
  }

  /** The flags hold again. A reloaded build stays, since it is only newer code. */
  endContest(): void {
    if (isDeepStrictEqual(this.choice, { ...this.options.strategy, isPaused: false })) return;
    this.isPaused = false;
    this.set(this.applyFlags(this.next.build, this.next.programs));
    this.log.info(`the team's choices ended with their contest: the planners are ${describeLineup(this.next)}`);
  }

  /** Returns a sentence for the user, or throws one. A new program gets a whole game's time on this server. */
  async change(command: Change, timeScale: number): Promise<string> {
    if (command.kind === "choose" && command.isPaused !== undefined) {
      this.isPaused = command.isPaused;
      this.log.reportChanged();
      if (command.planners === undefined && command.policy === undefined)
        return `The bot ${this.isPaused ? "is paused" : "plays again"} from ${this.start}.`;
    }
    const programMs = Math.max(SHORT_TEST_MS, timeScale * (TIMELINE.deadline - TIMELINE.reveal));
    const changed = this.changing.then(() => this.switchTo(command, programMs));
    this.changing = changed.catch(() => {});
    return `${await changed}${this.isPaused ? " It is paused until you resume it on the dashboard." : ""}`;
  }

  /** Says at once what is wrong with the programs that the bot starts with. */
  async tryPrograms(): Promise<void> {
    const { planners } = this.next;
    const failed = await this.try(this.next, { planners: planners.filter(isProgram), programMs: SHORT_TEST_MS });
    const causes = failed.map((result) => `in a test game, ${describeFailure(result)}`);
    for (const cause of causes) this.log.warn(cause);
    // A program that was only too slow for the short test may still be quick enough for a real game.
    if (failed.filter(({ failure }) => failure?.kind !== "overrun").length === planners.length)
      this.log.plannersJudged(this.next, causes.join("; "));
  }

  async close(): Promise<void> {
    await Promise.all([...this.opened.values()].map((planners) => planners.close?.()));
  }

  private applyFlags(build: Build, programs: Lineup["programs"]): Lineup {
    const own = { ...this.options.strategy, build: this.options.build, programs };
    return build.version === own.build.version ? own : { ...own, build, previous: own };
  }

  /** The lineup that a command asks for, by the names that its build knows. */
  private read(command: Change): Lineup {
    const { next, options } = this;
    const build = command.kind === "reload" ? (command.build as Build) : next.build;
    const { planners: texts = next.planners, policy: given = next.policy } = command.kind === "reload" ? {} : command;
    const policy = given ?? options.strategy.policy;
    if (texts && (texts.length === 0 || texts.length > MAX_PLANNERS))
      throw new InputError(`choose from 1 to ${MAX_PLANNERS} planners`);
    if (!build.policyNames.includes(policy))
      throw new InputError(`there is no policy ${JSON.stringify(policy)}: choose from ${build.policyNames.join(", ")}`);
    const named = (texts ?? options.strategy.planners).map((text) => formatPlanner(parsePlanner(text, build)));
    refuseSecretsIn(named);
    const programs = { ...next.programs };
    for (const name of named.filter(isProgram)) {
      if (command.kind === "use") programs[name] = command.folder;
      else if (!programs[name]) throw new InputError("a new program can be entered only with --planner or `use`");
    }
    return { ...next, planners: [...new Set(named)], policy, programs, build };
  }

  private async switchTo(command: Change, programMs: number): Promise<string> {
    const previous = this.next;
    const wanted = this.read(command);
    const isReload = command.kind === "reload";
    if (isReload && wanted.build.version === previous.build.version)
      return `The bot already has version ${wanted.build.version}: no planner has changed.`;
    // A program is run anew for each game, so it needs no reload.
    const tried = wanted.planners.filter((name) => !(isReload && isProgram(name)));
    if (command.kind !== "choose" || !isDeepStrictEqual(wanted.planners, previous.planners)) {
      this.onTrial = wanted;
      const planners = tried.length > 0 ? tried : [DEFAULT_PLANNER];
      const [failed] = await this.try(wanted, { planners, programMs, isThorough: isReload });
      this.onTrial = undefined;
      if (failed)
        throw new Error(`the bot keeps ${describeLineup(this.next)}: in a test game, ${describeFailure(failed)}`);
      if (!this.playing && !isReload) this.log.plannersJudged(wanted, null);
    }
    if (!isDeepStrictEqual(wanted, previous)) this.set({ ...wanted, previous });
    return `The bot plays with ${describeLineup(wanted)} from ${this.start}.`;
  }

  private try(lineup: Lineup, trial: Trial): Promise<PlannerResult[]> {
    return tryPlanners(this.open(lineup).run, this.options.clock, trial);
  }

  private set(lineup: Lineup): void {
    this.next = lineup;
    this.open(lineup).prepare?.(lineup.planners, this.options.threads);
    this.log.reportChanged();
  }

  private open({ build, programs }: Lineup): Planners {
    const planners = this.opened.get(build.version) ?? this.options.openPlanners(build);
    this.opened.set(build.version, planners);
    return { ...planners, run: (planner, task) => planners.run(planner, { ...task, cwd: programs[planner] }) };
  }
}
