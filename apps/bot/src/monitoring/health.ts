/**
 * The bot is healthy when a chosen planner's plan scored in the last game, and the result was stored. Known errors only
 * explain why that is not so, and often do it sooner.
 */
import type { Diagnosis } from "@slalom/db";
import { type Clock, formatCommand } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import type { Damage, GameReport, Log } from "../contracts";

type State = Diagnosis["state"];

/** While the bot has one of these problems, that problem explains why results are late. */
const OUTAGES: readonly State[] = ["damaged-database", "cannot-write", "server-failing"];
/** Causes come before their effects. The first problem in this order is the diagnosis. */
const PRECEDENCE: readonly State[] = [...OUTAGES, "planner-failing", "missing-games", "not-recording"];
/** A result that is not stored after this many game periods is overdue, and so is a game that has not ended. */
const OVERDUE_PERIODS = 1.5;
/** However fast the arena runs, a busy machine may need this long. */
const LEAST_OVERDUE_MS = 6000;
/** A program can print something else in every game, and must not send an alert for each. */
const MAX_PLANNER_CAUSES = 3;

/** Keeps the current problems, and sends an alert whenever a kind of problem begins or ends. */
export class Health {
  /** How many of the latest games were missed in a row. */
  missedGames = 0;
  private readonly problems = new Map<State, Diagnosis>();
  /** The causes that have been sent in alerts since the planners began to fail, without their numbers. */
  private readonly plannerCauses = new Set<string>();
  private lastReport: GameReport | undefined;
  private seenAt = 0;
  private hasFinishedGame = false;
  /** The latest game that the bot saw end, and since when no result has been stored. */
  private awaited: { gameId: number; since: number } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly alert: (line: string) => void,
    /** Whether the previous bot ended with a problem, whose alert has had no all-clear. */
    private owesAllClear = false,
  ) {}

  get diagnosis(): Diagnosis | undefined {
    return PRECEDENCE.flatMap((state) => this.problems.get(state) ?? [])[0];
  }

  findDetail(state: State): string | null {
    return this.problems.get(state)?.detail ?? null;
  }

  gameChanged(report: GameReport): void {
    const { gameId, serial, end, deadline, plannerFailure } = report;
    const earlier = this.lastReport?.serial === serial ? this.lastReport : undefined;
    this.lastReport = report;
    if (!earlier) this.seenAt = this.clock.now();
    if (end && deadline && !earlier?.end) this.awaited = { gameId, since: this.awaited?.since ?? this.clock.now() };
    if (plannerFailure === earlier?.plannerFailure) return;
    if (plannerFailure) this.plannersFailed(`in game ${gameId}, ${plannerFailure}`);
    else this.end("planner-failing", `a chosen planner scored in game ${gameId}`);
  }

  plannersFailed(cause: string): void {
    const advice = `Fix the planner and try it with \`${formatCommand("solve")}\`, or choose another one on the dashboard's Bot page.`;
    const alert = `The chosen planners give no plan that scores, so a built-in planner plays in their place: ${cause}`;
    const isNew = this.begin({ state: "planner-failing", detail: cause, advice }, alert);
    // A later game may show the real cause, where the first one only showed that the planner was late.
    if (isNew) this.plannerCauses.clear();
    const kind = cause.replace(/^in .*?, |\d+/g, "");
    if (this.plannerCauses.has(kind) || this.plannerCauses.size === MAX_PLANNER_CAUSES) return;
    this.plannerCauses.add(kind);
    if (!isNew) this.alert(`The chosen planners still fail: ${cause}`);
  }

  resultStored(gameId: number): void {
    if (!this.awaited || gameId < this.awaited.gameId - 1) return;
    this.awaited = gameId < this.awaited.gameId ? { ...this.awaited, since: this.clock.now() } : undefined;
    this.hasFinishedGame ||= !this.awaited;
    this.end("not-recording", `the result of game ${gameId} is stored`);
  }

  gameMissed(gameId: number, cause: string): void {
    this.log.info(`game ${gameId}: missed. ${cause}`);
    const games = ++this.missedGames === 1 ? "game" : `${this.missedGames} games`;
    const advice = "Read the warnings in the bot's log, or on the dashboard's Bot page.";
    const detail = `it missed the last ${games}. ${cause}`;
    this.begin({ state: "missing-games", detail, advice }, `Game ${gameId} was missed. ${cause}`);
  }

  /** To be called while the newest known result is that of a game in which the bot scored. */
  gameScored(gameId: number): void {
    const missed = this.missedGames > 1 ? this.missedGames : "one";
    this.end("missing-games", `the bot played game ${gameId}, after missing ${missed}`);
    this.missedGames = 0;
  }

  setServerError(cause: string | null): void {
    const advice = "Check the network, GAME_SERVER and TOKEN. The bot keeps trying, and needs no restart.";
    const alert = `The server is failing, and the bot keeps trying: ${cause}.`;
    if (cause === null) this.end("server-failing", "the server answers again");
    else this.begin({ state: "server-failing", detail: cause, advice }, alert);
  }

  setWriteError(cause: string | null): void {
    if (cause === null) {
      if (this.end("cannot-write", "the database can be written again"))
        this.log.info("the database can be written again");
    } else if (!this.problems.has("damaged-database")) {
      const advice =
        "Free the disk or the lock, and leave the bot running: it keeps an hour of records to write later.";
      const alert = `The database cannot be written: ${cause}. The bot plays on, and keeps its records.`;
      if (this.begin({ state: "cannot-write", detail: cause, advice }, alert))
        this.log.info(`the database cannot be written (${cause}): playing on, and keeping the records for later`);
    }
  }

  setDamage(damage: Damage | null): void {
    if (damage === null) {
      this.end("damaged-database", "the database has passed its check");
      return;
    }
    const advice = `Just after a game has ended, ${damage.recovery}. Then start the bot, which fetches the later games again.`;
    const alert = `The database is damaged: ${damage.cause}. The bot plays on. ${advice}`;
    if (this.begin({ state: "damaged-database", detail: damage.cause, advice }, alert)) this.log.warn(alert);
  }

  /** Finds the problems that no error has announced. To be called regularly. */
  checkProgress(): void {
    const { awaited, lastReport } = this;
    if (!lastReport) return;
    if (this.owesAllClear && this.hasFinishedGame && this.problems.size === 0) {
      this.owesAllClear = false;
      this.alert("Recovered: the bot is healthy again after its restart.");
    }
    const now = this.clock.now();
    const patience = Math.max(LEAST_OVERDUE_MS, OVERDUE_PERIODS * TIMELINE.period * lastReport.timeScale);
    const advice =
      "Read the warnings in the bot's log. If there are none, restart the bot just after a game has ended.";
    if (OUTAGES.some((state) => this.problems.has(state))) {
      // Once the known problem has passed, the bot gets the whole time to catch up.
      if (awaited) awaited.since = now;
      this.seenAt = now;
    } else if (!lastReport.end && now - this.seenAt > patience) {
      const detail = `it is still in game ${lastReport.gameId}, which is long over`;
      this.begin({ state: "missing-games", detail, advice }, `The bot is stuck: ${detail}.`);
    } else if (awaited && now - awaited.since > patience) {
      const detail = `the result of game ${awaited.gameId} has not been stored`;
      this.begin({ state: "not-recording", detail, advice }, `The bot plays on, but ${detail}.`);
    }
  }

  /** Returns whether the problem is new. */
  private begin(problem: Diagnosis, alert: string): boolean {
    const isNew = !this.problems.has(problem.state);
    this.problems.set(problem.state, problem);
    if (isNew) this.alert(alert);
    return isNew;
  }

  /** Returns whether there was such a problem. */
  private end(state: State, recovery: string): boolean {
    const wasKnown = this.problems.delete(state);
    if (wasKnown) this.alert(`Recovered: ${recovery}.`);
    return wasKnown;
  }
}
