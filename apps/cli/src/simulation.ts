import { type FaultOptions, openArena, VirtualClock } from "@slalom/arena";
import { startBot } from "@slalom/bot";
import { createContest, type Database, findLastRankedId, reviseContest } from "@slalom/db";
import { GameClient } from "@slalom/protocol";
import { MAX_GAME_ID, type Standing } from "@slalom/sim";
import {
  chooseOptional,
  DEFAULT_PLANNER,
  PlannerPool,
  type PlannerRunner,
  type PolicyName,
  parseProgram,
  type Solver,
  solverVersion,
  WARM_UP_TASK,
  warmUp,
} from "@slalom/solver";
import { enterRivals, logFailure, openPortfolio } from "./local-planners";
import type { RivalFlag } from "./options/planners";
import { PRACTICE_PLAYERS, PRACTICE_USER } from "./practice-user";

export interface Simulation {
  readonly db: Database;
  readonly name: string;
  readonly games: number;
  readonly firstGame: number;
  readonly rivals: number;
  /** The budget of our planners, and of entered rivals. */
  readonly seconds: number;
  readonly threads: number;
  readonly seed: number;
  readonly planner: readonly string[];
  readonly rival?: readonly RivalFlag[];
  readonly policy: PolicyName;
  readonly faults?: FaultOptions;
  readonly signal: AbortSignal;
  /** Gets each line of the bot's log, with the number of games that have ended. */
  readonly onProgress: (done: number, line: string) => void;
}

/** The fallback only has to exist. */
const FALLBACK_MS = 25;

/** Plays the real bot against the real arena in this process. Only planning takes real time. */
export async function simulate(options: Simulation): Promise<{ contestId: number; arenaStandings: Standing[] }> {
  const { db, name, games, firstGame, rivals, seconds, threads, seed, planner, policy, faults, signal, onProgress } =
    options;
  const clock = new VirtualClock(Date.now());
  const { id: contestId } = await createContest(db, {
    name,
    source: "simulated",
    player: PRACTICE_USER.id,
    createdAt: clock.wall(),
    finalGameId: Math.min(MAX_GAME_ID, firstGame + games - 1),
  });

  const [portfolio, pool] = [openPortfolio(threads, "extra"), new PlannerPool({ threads: 1 })];
  const { entered, close } = enterRivals(options.rival ?? [], "extra");
  const builtIn = portfolio.runnersFor(planner).filter((_, i) => !parseProgram(planner[i] ?? ""));
  await Promise.all([warmUp(pool, DEFAULT_PLANNER), ...builtIn.map((run) => run(WARM_UP_TASK))]);
  const rosterSolver: Solver = { solve: (task) => clock.hold(() => pool.solve(task)) };
  const onClock =
    (run: PlannerRunner): PlannerRunner =>
    (task) =>
      clock.hold(() => run({ ...task, milliseconds: Math.min(task.milliseconds, seconds * 1000) }));
  // The bot's own warnings are only shown in passing, beside the progress bar.
  const failed = new Set<string>();
  const loggingFirstFailure =
    (run: PlannerRunner): PlannerRunner =>
    async (task) => {
      const result = await run(task);
      if (!result.failure || signal.aborted || failed.has(result.planner)) return result;
      failed.add(result.planner);
      logFailure(result.planner, result);
      return result;
    };

  // From a budget of one second on, the rivals are at full strength.
  const effort = Math.min(1, seconds);
  const arena = openArena({
    players: PRACTICE_PLAYERS,
    solver: rosterSolver,
    entered: entered.map((rival) => ({ ...rival, run: onClock(rival.run) })),
    effort,
    rivals,
    games,
    firstGameId: firstGame,
    seed,
    faults,
    clock,
  });
  const client = new GameClient({
    server: "http://arena",
    token: PRACTICE_USER.token,
    clock,
    fetch: async (url, init) => {
      const response = await arena.handle(new Request(url, init));
      init.signal?.throwIfAborted();
      return response;
    },
  });
  const runners = portfolio.runnersFor(planner).map(loggingFirstFailure).map(onClock);
  const planners = { version: solverVersion(), runnersFor: () => runners, chooseOptional };
  const bot = startBot({
    client,
    db,
    planners: { ...planners, take: () => planners },
    strategy: { planners: planner, policy },
    seed,
    signal,
    log: (line) => onProgress(Math.max(0, arena.contest.lastEnded() - firstGame + 1), line),
    clock,
    fallbackMs: FALLBACK_MS,
    backfill: games,
    simulation: { contestId, lastGameId: arena.contest.options.lastGameId },
  });
  try {
    await clock.run(bot.done);
    await reviseContest(db, contestId, { finalGameId: (await findLastRankedId(db, contestId)) ?? 0 });
    return { contestId, arenaStandings: arena.contest.standings };
  } finally {
    await Promise.all([arena.close(), portfolio.close(), pool.close(), close()]);
  }
}
