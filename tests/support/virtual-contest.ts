// The real bot, arena and database on a virtual clock, so that minutes of play take moments on any machine.
import { VirtualClock } from "@slalom/arena";
import { runBot } from "@slalom/bot";
import { openDatabase } from "@slalom/db";
import { GameClient } from "@slalom/protocol";
import { parseGame } from "@slalom/sim";
import { chooseOptional, makeBuiltInRunner, parsePlanner } from "@slalom/solver";
import { countingSolver, plansFor } from "@slalom/testing/counting-solver";
import { openRecords } from "@slalom/testing/records";
import Sqlite from "libsql";
import { onTestFinished } from "vitest";
import { getTargets } from "../../apps/arena/src/game";
import { openTestArena, TOKEN } from "./arena";

const LOOK_MS = 500;
const HOUR_MS = 3_600_000;

export class VirtualContest {
  clock = new VirtualClock(Date.now());
  records = openRecords();
  lines = [];
  alerts = [];
  heartbeats = [];
  /** How far the bot's wall clock has been set, and how long its machine has been suspended. */
  wallJump = 0;
  suspended = 0;

  constructor(arenaOptions) {
    this.restartArena(arenaOptions);
  }

  /** Puts a new run of the server at the same address. */
  restartArena(options) {
    const clock = {
      now: () => this.clock.now() + this.suspended,
      wall: () => this.clock.wall() + this.suspended,
      sleepUntil: (time, signal) => this.clock.sleepUntil(time - this.suspended, signal),
    };
    this.arena = openTestArena({ clock, ...options });
  }

  async startBot({ solver = countingSolver(this.clock), planner = "raceline", programs, ...options } = {}) {
    const db = openDatabase(this.records.file, { busyTimeoutMs: 1 });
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
    const makeRunner = (name) => {
      const spec = parsePlanner(name);
      return spec.kind === "program" ? programs[name] : makeBuiltInRunner(solver, { ...spec, version: "test" });
    };
    const stopping = new AbortController();
    const planners = { version: "test", chooseOptional, runnersFor: (names) => names.map(makeRunner) };
    const done = runBot({
      ...{ db, clock, seed: 1, signal: stopping.signal },
      client: new GameClient({ server: "http://arena", token: TOKEN, clock, fetch }),
      planners: { ...planners, take: () => planners },
      strategy: { planners: options.planners === null ? [] : [planner].flat() },
      log: (line) => this.lines.push(line),
      monitoring: { pid: 1, alert: (line) => this.alerts.push(line), publish: (beat) => this.heartbeats.push(beat) },
      ...options,
    });
    const stop = async () => {
      stopping.abort();
      await this.clock.run(done).finally(() => db.$disconnect());
    };
    onTestFinished(stop);
    return { db, stop };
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
    return JSON.parse(this.heartbeats.at(-1).diagnosis) ?? undefined;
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
