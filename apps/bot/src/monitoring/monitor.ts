/**
 * Listens to the player and the recorder, and keeps the bot's list of problems. The bot is healthy when a chosen
 * planner's plan scored in the last game, and the result was stored. Known errors only explain why that is not so.
 */
import type { BotReport } from "@slalom/db";
import { type Clock, formatCommand, quoteForShell } from "@slalom/runtime";
import { CONTEST_GAMES, type Game, TIMELINE } from "@slalom/sim";
import type { PlannerResult } from "@slalom/solver";
import type {
  GameReport,
  GameReporter,
  GameResult,
  JudgedLineup,
  PlayListener,
  RecorderHandle,
  RecorderListener,
  Venue,
} from "../contracts";
import { Journal } from "./journal";
import { limitRepeats } from "./limit-repeats";
import { MissedGames } from "./missed-games";
import { Problems } from "./problems";
import { estimateEase, findCollapse, WINDOW_GAMES } from "./score-watch";

export interface MonitorOptions {
  readonly clock: Clock;
  readonly venue: Venue;
  readonly backfill: number;
  /** Must not wait. */
  readonly log: (line: string) => void;
  /** Must not wait. A simulation has none, and stores no warnings either. */
  readonly alert?: (line: string) => void;
  readonly dbFile?: string;
  readonly previous?: BotReport;
  readonly startRecorder: (listener: RecorderListener) => RecorderHandle;
}

type MonitorReport = Pick<
  BotReport,
  "activity" | "problems" | "backlog" | "scores" | "endsAt" | "contestId" | "lastGame"
>;

/** A result that is not stored after this many game periods is overdue, and so is a game that has not ended. */
const OVERDUE_PERIODS = 1.5;
/** However fast the arena runs, a busy machine may need this long. */
const LEAST_OVERDUE_MS = 6000;
/** A program can print something else in every game, and must not send an alert for each. */
const MAX_PLANNER_CAUSES = 3;

export class Monitor implements PlayListener {
  readonly recorder: RecorderHandle;
  readonly journal: Journal;
  readonly info: (line: string) => void;
  readonly warn: (line: string) => void;
  /** The report of the latest game. */
  game: GameReport | undefined;
  private readonly problems: Problems;
  private readonly missed: MissedGames;
  /** The causes that have been sent in alerts since the planners began to fail, without their numbers. */
  private readonly plannerCauses = new Set<string>();
  private activity = "starting";
  private contestId: number | null;
  private lastResult: GameResult | null;
  private scores: BotReport["scores"];
  private quiet = { from: 0, until: 0 };
  private openedAt = 0;
  /** The latest game that the bot saw end, and since when no result has been stored. */
  private awaited: { gameId: number; since: number } | undefined;
  /** Whether the previous bot ended with a problem, whose alert has had no all-clear. */
  private owesAllClear: boolean;

  constructor(
    private readonly options: MonitorOptions,
    readonly reportChanged: () => void,
  ) {
    const { clock, log, backfill, previous } = options;
    this.info = log;
    this.warn = limitRepeats(clock, (message) => this.storeWarning(message));
    this.problems = new Problems(log, (line) => this.alert(line));
    this.missed = new MissedGames(backfill, this.problems, log, clock);
    this.contestId = previous?.contestId ?? null;
    this.lastResult = previous?.lastGame ?? null;
    this.scores = previous?.scores ?? [];
    this.owesAllClear = Object.keys(previous?.problems ?? {}).length > 0;
    this.recorder = options.startRecorder(this.listenToRecorder());
    this.journal = new Journal(this.recorder, clock, this);
  }

  describe(): MonitorReport {
    const { activity, contestId, scores, lastResult: lastGame } = this;
    const problems = { ...this.problems.current };
    const backlog = this.journal.records.length;
    return { activity, problems, backlog, scores, contestId, lastGame, endsAt: this.predictEnd() };
  }

  /** Finds the problems that no event announces. To be called regularly. */
  check(): void {
    const { problems, journal, awaited, game } = this;
    journal.check();
    const { writeError } = journal;
    if (!writeError) problems.end("cannot-write", "the database can be written again");
    else if (!problems.current["damaged-database"]) problems.begin("cannot-write", { detail: writeError });
    if (!game) return;

    const now = this.options.clock.now();
    const patience = Math.max(LEAST_OVERDUE_MS, OVERDUE_PERIODS * TIMELINE.period * game.timeScale);
    const { "damaged-database": damage, "server-failing": outage } = problems.current;
    if (damage || outage || writeError) {
      // Once the known problem has passed, the bot gets the whole time to catch up.
      if (awaited) awaited.since = now;
      this.openedAt = now;
    } else if (!game.hasEnded && now - this.openedAt > patience) {
      problems.begin("missing-games", { detail: `it is still in game ${game.gameId}, which is long over.` });
    } else if (awaited && now - awaited.since > patience) {
      problems.begin("not-recording", { detail: `the result of game ${awaited.gameId} has not been stored` });
    }
  }

  setActivity(activity: string, { isLogged } = { isLogged: true }): void {
    if (isLogged && activity !== this.activity) this.info(activity);
    this.activity = activity;
  }

  announce(line: string): void {
    this.storeWarning(line);
    this.alert(`Note: ${line}`);
  }

  keepQuiet(from: number, until: number): void {
    const now = this.options.clock.now();
    if (until > this.quiet.until) this.quiet = { from, until };
    this.recorder.keepQuiet(from - now, until - now);
  }

  openGame(opening: Parameters<PlayListener["openGame"]>[0]): GameReporter {
    const { clock, venue } = this.options;
    let report: GameReport = { ...opening, venue, serial: (this.game?.serial ?? 0) + 1, submissions: [] };
    const update = (change: Partial<GameReport>): void => {
      report = { ...report, ...change };
      if (report.serial < (this.game?.serial ?? 0)) return;
      this.game = report;
      this.journal.add({ kind: "game", report });
      this.missed.gameChanged(report);
      if (change.hasEnded && report.deadline)
        this.awaited = { gameId: report.gameId, since: this.awaited?.since ?? clock.now() };
    };
    this.openedAt = clock.now();
    update(opening);
    return {
      update,
      planSent: (sent) => update({ submissions: [...report.submissions.filter(({ id }) => id !== sent.id), sent] }),
      listSent: () => report.submissions,
    };
  }

  outageChanged(cause: string | null): void {
    if (cause === null) this.problems.end("server-failing", "the server answers again");
    else this.problems.begin("server-failing", { detail: cause });
  }

  plannersJudged(lineup: JudgedLineup, failure: string | null, gameId?: number): void {
    if (failure === null) {
      this.problems.end("planner-failing", `a chosen planner scored in ${gameId ? `game ${gameId}` : "a test game"}`);
      return;
    }
    const detail = gameId ? `in game ${gameId}, ${failure}` : failure;
    const isNew = this.problems.begin("planner-failing", { detail, remedy: this.describeRetry(lineup, gameId) });
    // A later game may show the real cause, where the first one only showed that the planner was late.
    if (isNew) this.plannerCauses.clear();
    const kind = failure.replace(/^in a test game, |\d+/g, "");
    if (this.plannerCauses.has(kind) || this.plannerCauses.size === MAX_PLANNER_CAUSES) return;
    this.plannerCauses.add(kind);
    if (!isNew) this.alert(`The chosen planners still fail: ${detail}`);
  }

  plannersScored(game: Game, results: readonly PlannerResult[]): void {
    const planners = results.map(({ planner }) => planner);
    const version = results.map((result) => `${result.planner} (version ${result.version})`).join(" + ");
    const score = Math.max(...results.map(({ best }) => best?.score ?? 0));
    this.scores = [...this.scores.slice(1 - WINDOW_GAMES), { planners, version, score, ease: estimateEase(game) }];
    const collapse = findCollapse(this.scores);
    if (collapse === null)
      this.problems.end("low-scores", `the scores are level with those of the last ${WINDOW_GAMES} games`);
    if (!collapse) return;
    const { before, share } = collapse;
    const detail = `${version} scores about ${Math.round(100 * share)}% of what ${before.version} did on games as hard`;
    const use = this.formatOwnCommand(`use ${before.planners.map(quoteForShell).join(" ")}`);
    const remedy = `${before.planners}` === `${planners}` ? "go back to the earlier code" : `run \`${use}\``;
    this.problems.begin("low-scores", { detail, remedy });
  }

  private listenToRecorder(): RecorderListener {
    return {
      info: this.info,
      warn: this.warn,
      announce: (line) => this.announce(line),
      opened: () => {
        this.keepQuiet(this.quiet.from, this.quiet.until);
        this.journal.recorderReplaced();
      },
      explainMiss: async (gameId) => this.missed.explain(gameId),
      resultStored: (result) => this.resultStored(result),
      contestChosen: (contestId) => {
        if (this.contestId !== null && contestId !== this.contestId) [this.lastResult, this.scores] = [null, []];
        this.contestId = contestId;
        this.reportChanged();
      },
      damageChanged: (damage) => {
        if (damage) this.problems.begin("damaged-database", { detail: damage.cause, remedy: damage.recovery });
        else this.problems.end("damaged-database", "the database has passed its check");
      },
    };
  }

  private resultStored(result: GameResult): void {
    const { awaited, problems } = this;
    const { gameId, score } = result;
    if (gameId >= (this.lastResult?.gameId ?? 0)) this.lastResult = result;
    this.missed.resultKnown(gameId, score);
    if (!awaited || gameId < awaited.gameId - 1) return;
    this.awaited = gameId < awaited.gameId ? { ...awaited, since: this.options.clock.now() } : undefined;
    problems.end("not-recording", `the result of game ${gameId} is stored`);
    if (!this.owesAllClear || this.awaited || !score || Object.keys(problems.current).length > 0) return;
    this.owesAllClear = false;
    this.alert("Recovered: the bot is healthy again after its restart.");
  }

  /** A contest that has no known end is given the length of an official one. */
  private predictEnd(): number {
    const { clock, venue } = this.options;
    const { gameId = 0, timeScale = 1, deadline, isFinal } = this.game ?? {};
    const finalGameId = venue.finalGameId ?? (gameId > CONTEST_GAMES ? gameId + CONTEST_GAMES : CONTEST_GAMES);
    return isFinal ? 0 : (deadline?.wall ?? clock.wall()) + (finalGameId - gameId) * TIMELINE.period * timeScale;
  }

  /** The commands that run the planners on the game that they failed in. */
  private describeRetry({ planners, programs }: JudgedLineup, gameId?: number): string {
    const isStored = gameId !== undefined && this.contestId !== null;
    const source = isStored
      ? this.formatOwnCommand(`export game --game ${gameId} --contest ${this.contestId}`)
      : formatCommand("generate");
    const solve = formatCommand(`solve - ${planners.map((name) => `--planner ${quoteForShell(name)}`).join(" ")}`);
    return `run \`${source} | ${solve}\` in ${planners.flatMap((name) => programs[name] ?? [])[0] ?? process.cwd()}`;
  }

  private formatOwnCommand(args: string): string {
    const { dbFile } = this.options;
    return formatCommand(dbFile ? `${args} --db ${quoteForShell(dbFile)}` : args);
  }

  private storeWarning(message: string): void {
    const { clock, log, alert } = this.options;
    log(`warning: ${message}`);
    if (alert) this.journal.add({ kind: "warning", message, at: clock.wall() });
  }

  private alert(line: string): void {
    this.options.alert?.(line);
    this.reportChanged();
  }
}
