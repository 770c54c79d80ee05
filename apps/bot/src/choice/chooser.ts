/**
 * The one current choice of planners. Flags, `use`, `reload` and the Bot page all set it. New planners are tried first,
 * play from the next game, and are rolled back if they fail. A choice or a pause ends with its contest.
 */
import { isDeepStrictEqual } from "node:util";
import type { BotCommand, BotReport, Choice } from "@slalom/db";
import { type Clock, formatCount, InputError } from "@slalom/runtime";
import { refuseSecretsIn } from "@slalom/runtime/secrets";
import { type Game, TIMELINE } from "@slalom/sim";
import {
  type Build,
  DEFAULT_PLANNER,
  formatPlanner,
  isProgram,
  type PlannerResult,
  parsePlanner,
  type RunPlanner,
} from "@slalom/solver";
import type { Announcer } from "../contracts";
import type { OpenPlanners, Planners } from "./planners";
import { describeTestFailure, makeTestGame, makeTestGames, playTestGame } from "./trials";

export type Strategy = Omit<Choice, "isPaused">;

/** What plays one game, from its start to its end. */
export interface Lineup extends Strategy, Planners {}

interface Version extends Strategy {
  readonly build: Build;
  /** The folder in which each known program runs. */
  readonly programs: BotReport["programs"];
  /** What a rollback returns to. */
  readonly previous?: Version;
}

export interface ChooserOptions {
  readonly clock: Clock;
  /** The flags, or their defaults, and the folder in which they were typed. */
  readonly strategy: Strategy;
  readonly folder: string;
  readonly threads: number;
  readonly build: Build;
  readonly openPlanners: OpenPlanners;
  /** What the last bot had chosen. */
  readonly resumed?: Partial<Choice> & Pick<BotReport, "programs"> & { readonly build?: Build };
}

export interface ChooserListener extends Announcer {
  choiceChanged(): void;
}

/** Chosen planners that have played this many games are trusted: a failure then costs them that game alone. */
const PROBATION_GAMES = 10;
const MAX_PLANNERS = 16;
/** The time for a program's test game at start-up, and the least on a fast arena. */
const SHORT_TEST_MS = 1000;

export const describeStrategy = ({ planners, policy }: Strategy): string => `${planners.join(" + ")}, policy ${policy}`;

export class Chooser {
  isPaused: boolean;
  /** From the next game on. */
  next: Version;
  private playing: { readonly version: Version; numGames: number } | undefined;
  private readonly opened = new Map<string, Planners>();
  private changing: Promise<unknown> = Promise.resolve();
  private buildOnTrial: Build | undefined;

  constructor(
    private readonly options: ChooserOptions,
    private readonly listener: ChooserListener,
  ) {
    const { strategy, folder, build, resumed } = options;
    const given = Object.fromEntries(strategy.planners.filter(isProgram).map((name) => [name, folder]));
    const flags = { ...strategy, build, programs: { ...given, ...resumed?.programs } };
    this.next = flags;
    this.isPaused = resumed?.isPaused ?? false;
    try {
      if (resumed?.build && resumed.build.version !== build.version)
        this.next = { ...flags, build: resumed.build, previous: flags };
      this.next = this.read({ kind: "choose", planners: resumed?.planners, policy: resumed?.policy });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      listener.warn(`the last bot's choice of planners cannot be kept: ${error.message}`);
    }
    this.open(this.next).prepare?.(this.next.planners, options.threads);
  }

  get choice(): Choice {
    return { planners: this.next.planners, policy: this.next.policy, isPaused: this.isPaused };
  }

  /** Called at the start of each game that the bot plays. */
  take(): Lineup {
    const { next, playing } = this;
    if (playing && playing.version !== next) this.listener.info(`now playing with ${describeVersion(next)}`);
    this.playing = { version: next, numGames: playing?.version === next ? playing.numGames + 1 : 1 };
    for (const [version, planners] of this.opened) {
      if (version === next.build.version || version === this.buildOnTrial?.version) continue;
      this.opened.delete(version);
      void planners.close?.();
    }
    const planners = this.open(next);
    const chooseOptional = planners.chooseOptional.bind(planners);
    return { ...next, version: planners.version, run: this.bindRun(next), chooseOptional };
  }

  /** Rolls back the change that is to blame for a game's failures, if there is one. */
  judge(failed: readonly PlannerResult[], hasScored: boolean, cause: string): void {
    const { version, numGames = 0 } = this.playing ?? {};
    if (!version?.previous || version !== this.next) return;
    const isReload = version.build !== version.previous.build;
    const isToBlame = isReload
      ? failed.some(({ planner }) => !isProgram(planner))
      : !hasScored && numGames <= PROBATION_GAMES;
    if (!isToBlame) return;
    this.set(version.previous);
    this.listener.announce(`${describeVersion(version)} is rolled back to ${describeVersion(this.next)}: ${cause}`);
  }

  /** The flags hold again. A reloaded build stays, since it is only newer code. */
  endContest(): void {
    const { strategy, build } = this.options;
    if (isDeepStrictEqual(this.choice, { ...strategy, isPaused: false })) return;
    const previous = this.next.build === build ? undefined : { ...this.next, ...strategy, build, previous: undefined };
    this.isPaused = false;
    this.set({ ...this.next, ...strategy, previous });
    this.listener.info(`the team's choices ended with their contest: playing with ${describeVersion(this.next)}`);
  }

  /** Returns a sentence for the user, or throws one. New planners get a whole game's time on this server. */
  async change(command: Exclude<BotCommand, { kind: "stop" }>, timeScale: number): Promise<string> {
    if (command.kind === "choose" && command.isPaused !== undefined) {
      this.isPaused = command.isPaused;
      this.listener.choiceChanged();
      if (command.planners === undefined && command.policy === undefined)
        return `The bot ${this.isPaused ? "is paused" : "plays again"} from its next game.`;
    }
    const programMs = Math.max(SHORT_TEST_MS, timeScale * (TIMELINE.deadline - TIMELINE.reveal));
    const changed = this.changing.then(() =>
      command.kind === "reload" ? this.reload(command.build as Build) : this.choose(this.read(command), programMs),
    );
    this.changing = changed.catch(() => {});
    return `${await changed}${this.isPaused ? " It is paused until you resume it on the dashboard." : ""}`;
  }

  /** Tries the programs that the bot starts with, and returns the results of those that fail. */
  async tryPrograms(): Promise<PlannerResult[]> {
    return this.findFailures(this.next, this.next.planners.filter(isProgram), makeTestGame(), SHORT_TEST_MS);
  }

  async close(): Promise<void> {
    await Promise.all([...this.opened.values()].map((planners) => planners.close?.()));
  }

  private read(command: Extract<BotCommand, { kind: "choose" | "use" }>): Version {
    const { next, options } = this;
    const texts = command.planners === null ? options.strategy.planners : (command.planners ?? next.planners);
    const policy = command.policy === null ? options.strategy.policy : (command.policy ?? next.policy);
    if (texts.length === 0 || texts.length > MAX_PLANNERS)
      throw new InputError(`choose from 1 to ${MAX_PLANNERS} planners`);
    if (!next.build.policyNames.includes(policy))
      throw new InputError(
        `there is no policy ${JSON.stringify(policy)}: choose from ${next.build.policyNames.join(", ")}`,
      );
    refuseSecretsIn(texts);
    const planners = [...new Set(texts.map((text) => formatPlanner(parsePlanner(text, next.build))))];
    const programs = { ...next.programs };
    for (const name of planners.filter(isProgram)) {
      if (command.kind === "use") programs[name] = command.folder;
      else if (!programs[name]) throw new InputError("a new program can be entered only with --planner or `use`");
    }
    return { ...next, planners, policy, programs };
  }

  private async choose(wanted: Version, programMs: number): Promise<string> {
    const previous = this.next;
    const isOnlyPolicy = isDeepStrictEqual({ ...wanted, policy: previous.policy }, previous);
    if (!isOnlyPolicy) await this.requireSuccess(wanted, wanted.planners, makeTestGame(), programMs);
    if (!isDeepStrictEqual(wanted, previous)) this.set({ ...wanted, previous });
    return `The bot plays with ${describeStrategy(wanted)} from its next game.`;
  }

  private async reload(build: Build): Promise<string> {
    const previous = this.next;
    if (build.version === previous.build.version)
      return `The bot already has version ${build.version}: no planner has changed.`;
    if (!build.policyNames.includes(previous.policy))
      throw new Error(`the new version lacks the policy ${previous.policy}, so the bot keeps its version`);
    const wanted = { ...previous, build, previous };
    // A program is run anew for each game, so it needs no reload.
    const builtIn = previous.planners.filter((name) => !isProgram(name));
    const games = makeTestGames();
    this.buildOnTrial = build;
    try {
      for (const game of games)
        await this.requireSuccess(wanted, builtIn.length > 0 ? builtIn : [DEFAULT_PLANNER], game, 0);
    } finally {
      this.buildOnTrial = undefined;
    }
    this.set(wanted);
    const tests = formatCount(games.length, "test game");
    return `The bot has loaded version ${build.version}, which scored in ${tests}, and plays it from its next game.`;
  }

  private async requireSuccess(version: Version, planners: readonly string[], game: Game, ms: number): Promise<void> {
    const [failed] = await this.findFailures(version, planners, game, ms);
    if (failed) throw new Error(`the bot keeps ${describeVersion(this.next)}: ${describeTestFailure(failed)}`);
  }

  private async findFailures(
    version: Version,
    planners: readonly string[],
    game: Game,
    ms: number,
  ): Promise<PlannerResult[]> {
    const parts = { run: this.bindRun(version), clock: this.options.clock };
    const results = await Promise.all(planners.map((planner) => playTestGame(parts, planner, game, ms)));
    return results.flatMap((result) => result ?? []);
  }

  private set(version: Version): void {
    this.next = version;
    this.open(version).prepare?.(version.planners, this.options.threads);
    this.listener.choiceChanged();
  }

  private bindRun(version: Version): RunPlanner {
    const { run } = this.open(version);
    return (planner, task) => run(planner, { ...task, cwd: version.programs[planner] });
  }

  private open({ build }: Version): Planners {
    const planners = this.opened.get(build.version) ?? this.options.openPlanners(build);
    this.opened.set(build.version, planners);
    return planners;
  }
}

export function describeVersion(version: Version): string {
  return `${describeStrategy(version)} (version ${version.build.version})`;
}
