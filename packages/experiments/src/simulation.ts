/** Plays the real bot against the real arena in this process, on a clock that jumps. Only planning takes real time. */
import { createContest, type Database, findLastRankedId, reviseContest } from "@slalom/db";
import { type Clock, GameClient } from "@slalom/protocol";
import { MAX_GAME_ID, type Standing } from "@slalom/sim";
import {
  chooseOptional,
  DEFAULT_PLANNER,
  PlannerPool,
  type PlannerResult,
  type PlannerRunner,
  type Portfolio,
  parseProgram,
  type Solver,
  solverVersion,
  WARM_UP_TASK,
  warmUp,
} from "@slalom/solver";

interface JumpingClock extends Clock {
  /** Stops the clock while real work is done. */
  hold<T>(work: () => Promise<T>): Promise<T>;
  /** Drives the clock until the task settles. */
  run<T>(task: Promise<T>): Promise<T>;
}

interface SimulatedArena {
  readonly contest: { readonly standings: Standing[] };
  handle(request: Request): Promise<Response> | Response;
  close(): Promise<void>;
}

interface SimulatedPlanners {
  readonly version: string;
  readonly chooseOptional: typeof chooseOptional;
  runnersFor(): PlannerRunner[];
}

export interface Simulation<Arena extends SimulatedArena, Rival extends { readonly run: PlannerRunner }> {
  readonly db: Database;
  readonly name: string;
  readonly games: number;
  readonly firstGame: number;
  /** The budget of our planners, and of entered rivals. */
  readonly seconds: number;
  readonly user: { readonly id: string; readonly token: string };
  readonly planners: readonly string[];
  readonly portfolio: Portfolio;
  /** The rivals that play besides the arena's own. */
  readonly entered: readonly Rival[];
  readonly clock: JumpingClock;
  /** Told of the first failure of each of our planners. */
  readonly onFailure: (result: PlannerResult) => void;
  /** The arena and the bot are apps, which a package cannot import. So the caller starts both, from these parts. */
  openArena(parts: { solver: Solver; effort: number; entered: Rival[] }): Arena;
  runBot(
    parts: {
      client: GameClient;
      planners: { version: string; take(): SimulatedPlanners };
      earlyPlanMs: number;
      contestId: number;
      lastGameId: number;
    },
    arena: Arena,
  ): Promise<void>;
}

/** The plan before the reveal only has to exist. */
const EARLY_PLAN_MS = 25;

export async function simulate<Arena extends SimulatedArena, Rival extends { readonly run: PlannerRunner }>(
  options: Simulation<Arena, Rival>,
): Promise<{ contestId: number; arenaStandings: Standing[] }> {
  const { db, name, games, firstGame, seconds, user, portfolio, clock, onFailure } = options;
  const lastGameId = Math.min(MAX_GAME_ID, firstGame + games - 1);
  const { id: contestId } = await createContest(db, {
    name,
    source: "simulated",
    player: user.id,
    createdAt: clock.wall(),
    finalGameId: lastGameId,
  });

  const rivalsPool = new PlannerPool({ threads: 1 });
  const ours = portfolio.runnersFor(options.planners);
  const builtIn = ours.filter((_, i) => !parseProgram(options.planners[i] ?? ""));
  await Promise.all([warmUp(rivalsPool, DEFAULT_PLANNER), ...builtIn.map((run) => run(WARM_UP_TASK))]);
  const putOnClock =
    (run: PlannerRunner): PlannerRunner =>
    (task) =>
      clock.hold(() => run({ ...task, milliseconds: Math.min(task.milliseconds, seconds * 1000) }));

  const arena = options.openArena({
    solver: { solve: (task) => clock.hold(() => rivalsPool.solve(task)) },
    // From a budget of one second on, the rivals are at full strength.
    effort: Math.min(1, seconds),
    entered: options.entered.map((rival) => ({ ...rival, run: putOnClock(rival.run) })),
  });
  const client = new GameClient({
    server: "http://arena",
    token: user.token,
    clock,
    fetch: async (url, init) => {
      const response = await arena.handle(new Request(url, init));
      init.signal?.throwIfAborted();
      return response;
    },
  });
  const runners = ours.map((run) => putOnClock(reportFirstFailure(run, onFailure)));
  const version = solverVersion();
  const planners = { version, take: () => ({ version, chooseOptional, runnersFor: () => runners }) };
  try {
    await clock.run(options.runBot({ client, planners, contestId, lastGameId, earlyPlanMs: EARLY_PLAN_MS }, arena));
    await reviseContest(db, contestId, { finalGameId: (await findLastRankedId(db, contestId)) ?? 0 });
    return { contestId, arenaStandings: arena.contest.standings };
  } finally {
    await Promise.all([arena.close(), rivalsPool.close()]);
  }
}

function reportFirstFailure(run: PlannerRunner, onFailure: (result: PlannerResult) => void): PlannerRunner {
  let hasFailed = false;
  return async (task) => {
    const result = await run(task);
    if (result.failure && !hasFailed && !task.signal?.aborted) {
      hasFailed = true;
      onFailure(result);
    }
    return result;
  };
}
