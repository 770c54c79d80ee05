import { type FaultOptions, openArena, VirtualClock } from "@slalom/arena";
import { startBot } from "@slalom/bot";
import { createContest, type Database } from "@slalom/db";
import { GameClient } from "@slalom/protocol";
import type { Standing } from "@slalom/sim";
import {
  chooseOptional,
  type PlannerName,
  PlannerPool,
  type PolicyName,
  type Solver,
  solverVersion,
  warmUp,
} from "@slalom/solver";
import { PRACTICE_PLAYERS, PRACTICE_USER } from "./practice-user";

export interface Simulation {
  readonly db: Database;
  readonly name: string;
  readonly games: number;
  readonly firstGame: number;
  readonly rivals: number;
  /** Our planner's budget. */
  readonly seconds: number;
  readonly threads: number;
  readonly seed: number;
  readonly planner: PlannerName;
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
  });

  const [ours, theirs] = [new PlannerPool({ threads }), new PlannerPool({ threads: 1 })];
  await Promise.all([ours, theirs].map((pool) => warmUp(pool, planner)));
  const onClock = (pool: Solver, budget: number): Solver => ({
    solve: (task) => clock.hold(() => pool.solve({ ...task, milliseconds: Math.min(task.milliseconds, budget) })),
  });

  // From a budget of one second on, the rivals are at full strength.
  const effort = Math.min(1, seconds);
  const arena = openArena({
    players: PRACTICE_PLAYERS,
    solver: onClock(theirs, Infinity),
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
  const planners = { version: solverVersion(), solver: onClock(ours, seconds * 1000), chooseOptional };
  const bot = startBot({
    client,
    db,
    planners: { ...planners, take: () => planners },
    planner,
    policy,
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
    return { contestId, arenaStandings: arena.contest.standings };
  } finally {
    await Promise.all([arena.close(), ours.close(), theirs.close()]);
  }
}
