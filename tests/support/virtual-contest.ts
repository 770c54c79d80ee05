// The real bot, arena and database on a virtual clock, so that minutes of play take moments on any machine.
import { VirtualClock } from "@slalom/arena";
import { makeBot } from "@slalom/bot";
import { judgeHealth, openDatabase } from "@slalom/db";
import { GameClient } from "@slalom/protocol";
import { makeRandom, parseGame } from "@slalom/sim";
import { chooseOptional } from "@slalom/solver";
import { plansFor } from "@slalom/testing/counting-solver";
import { openRecords } from "@slalom/testing/records";
import Sqlite from "libsql";
import { onTestFinished } from "vitest";
import { getTargets } from "../../apps/arena/src/game";
import { makeCountingRun, openTestArena, TOKEN } from "./arena";

const LOOK_MS = 500;
const HOUR_MS = 3_600_000;

export class VirtualContest {
  clock = new VirtualClock(Date.now());
  records = openRecords();
  lines = [];
  alerts = [];
  reports = [];
  /** How far the bot's wall clock has been set, and how long its machine has been suspended. */
  wallJump = 0;
  suspended = 0;

  constructor(arenaOptions) {
    this.restartArena(arenaOptions);
  }

  /** Puts a new run of the server at the same address. Its rivals all have a quick planner. */
  restartArena(options) {
    const clock = {
      now: () => this.clock.now() + this.suspended,
      wall: () => this.clock.wall() + this.suspended,
      sleepUntil: (time, signal) => this.clock.sleepUntil(time - this.suspended, signal),
    };
    this.arena = openTestArena({ clock, run: makeCountingRun(undefined, { only: "stop-and-go" }), ...options });
  }

  /** `programs` has a function of the task for each program. A second bot gets `records`, `lines` and `alerts` of its own. */
  async startBot({ run = makeCountingRun(this.clock), planner = "raceline", programs, ...options } = {}) {
    const { records = this.records, lines = this.lines, alerts = this.alerts } = options;
    const db = openDatabase(records.file, { busyTimeoutMs: 1 });
    // This loads Prisma's compiler, which takes real time.
    await db.$connect();
    const clock = {
      now: () => this.clock.now(),
      wall: () => this.clock.wall() + this.suspended + this.wallJump,
      sleepUntil: (time, signal) => this.clock.sleepUntil(time, signal),
    };
    const fetch = async (url, init) => {
      const response = await this.arena.handle(new Request(url, init));
      init.signal.throwIfAborted();
      return response;
    };
    const stopping = new AbortController();
    const bot = makeBot({
      ...{ db, clock, seed: 1, signal: stopping.signal },
      client: new GameClient({ server: "http://arena", token: TOKEN, clock, fetch }),
      planners: {
        version: "test",
        run: (name, task) => programs?.[name]?.(task) ?? run(name, task),
        chooseOptional: (policy, required, seed) => chooseOptional(policy, required, makeRandom(seed)),
      },
      strategy: { planners: [planner].flat(), policy: "random" },
      log: (line) => lines.push(line),
      alert: (line) => alerts.push(line),
      publish: ({ report }) => this.reports.push(report),
      ...options,
    });
    const done = bot.run();
    const stop = async () => {
      stopping.abort();
      await this.clock.run(done).finally(() => db.$disconnect());
    };
    onTestFinished(stop);
    /** Time passes while the bot tries new planners. */
    const command = (given) => this.clock.run(bot.command(given));
    const choose = (choice) => command({ kind: "choose", ...choice });
    return { db, stop, done, command, choose, describe: () => bot.describe() };
  }

  get log() {
    return this.lines.join("\n");
  }

  /** Time passes only in this method and those below. */
  wait(milliseconds) {
    return this.clock.run(this.clock.sleepUntil(this.clock.now() + milliseconds));
  }

  async until(condition) {
    for (const limit = this.clock.now() + HOUR_MS; !(await condition()); await this.wait(LOOK_MS))
      if (this.clock.now() > limit) throw new Error(`never true: ${condition}\n${this.lines.slice(0, 40).join("\n")}`);
  }

  /** Waits for a time of a game's official timeline. */
  reach(gameId, time) {
    return this.wait((time - this.arena.timeIn(gameId)) * this.arena.contest.options.timeScale);
  }

  /** This asks forty times a game, so it goes past Prisma, which would take longer than the bot does. */
  async ranked(count, contestId = 1) {
    const sqlite = new Sqlite(this.records.file);
    const query = sqlite.prepare("SELECT count(*) AS numRanked FROM Game WHERE contestId = ? AND isRanked");
    await this.until(() => query.all(contestId)[0].numRanked >= count).finally(() => sqlite.close());
  }

  says(pattern) {
    return this.until(() => pattern.test(this.log));
  }

  /** Why the bot says that it is not healthy, if it does. */
  get diagnosis() {
    const report = this.reports.at(-1);
    const health = judgeHealth(report, true, report.at);
    return health.state === "healthy" ? undefined : health;
  }

  /** The score of the last plan that the planner finds in a game. */
  bestScoreIn(gameId, planner) {
    return plansFor(parseGame(getTargets(this.arena.contest.find(gameId))), planner).at(-1).score;
  }
}

/** A contest with the bot in it, before any time has passed. */
export async function startContest(arenaOptions, botOptions) {
  const contest = new VirtualContest(arenaOptions);
  return Object.assign(contest, { bot: await contest.startBot(botOptions) });
}
