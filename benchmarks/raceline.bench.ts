// `threads [GAMES] [SECONDS]`: what more planner threads gain on the tuning games, against their records.
// Each thread's clock is its own CPU time, so two cores can simulate any number. The scheduler keeps the clocks about
// level, and the threads exchange routes as they do in play. Only Linux has that clock.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import {
  BroadcastChannel,
  isMainThread,
  type MessagePort,
  parentPort,
  receiveMessageOnPort,
  Worker,
} from "node:worker_threads";
import { compareScores, type Game } from "@slalom/sim";
import { generateGames, listPointSteps, type ScoredPlan, WARM_UP_TASK } from "@slalom/solver";
import { Records } from "../packages/experiments/src/records";
import { decideOutcome } from "../packages/experiments/src/statistics/comparison";
import { runPlanner } from "../packages/solver/src/planner";
import { raceline } from "../packages/solver/src/raceline/raceline";

interface Job {
  readonly name: string;
  readonly game: Game;
  readonly index: number;
  readonly milliseconds: number;
}

const THREAD_COUNTS = [1, 2, 4, 16];
const TUNING_SEED = 7001;

function readCpuMilliseconds(): number {
  return Number.parseInt(readFileSync("/proc/thread-self/schedstat", "latin1"), 10) / 1e6;
}

function plan({ name, game, index, milliseconds }: Job): ScoredPlan {
  const channel = new BroadcastChannel(name);
  const deadline = readCpuMilliseconds() + milliseconds;
  const best = runPlanner(raceline, {
    game,
    seed: 1,
    timeLeft: () => deadline - readCpuMilliseconds(),
    peers: {
      index,
      broadcast: (message) => channel.postMessage(message),
      receive: () => receiveMessageOnPort(channel as unknown as MessagePort)?.message,
    },
  });
  channel.close();
  return best;
}

async function planTogether(workers: readonly Worker[], job: Omit<Job, "index">): Promise<ScoredPlan> {
  const plans = workers.map(async (worker, index): Promise<ScoredPlan> => {
    worker.postMessage({ ...job, index });
    return (await once(worker, "message"))[0];
  });
  return (await Promise.all(plans)).reduce((a, b) => (compareScores(a.scores, b.scores) <= 0 ? a : b));
}

/** Whether a plan equals or beats the record in its score and in the steps of its last `depth` points. */
function reachesRecord(found: ScoredPlan, record: ScoredPlan, depth: number): boolean {
  const summarise = (plan: ScoredPlan) => ({ score: plan.score, pointSteps: listPointSteps(plan) });
  return decideOutcome({ a: summarise(found), b: summarise(record) }, depth) >= 0;
}

async function compareThreadCounts(numGames: number, seconds: number): Promise<void> {
  const records = new Records();
  const workers = Array.from({ length: Math.max(...THREAD_COUNTS) }, () => new Worker(new URL(import.meta.url)));
  await planTogether(workers, { name: "warm-up", game: WARM_UP_TASK.game, milliseconds: 400 });
  for (const threads of THREAD_COUNTS) {
    const results: { found: ScoredPlan; record: ScoredPlan }[] = [];
    for (const { name, game } of generateGames(numGames, TUNING_SEED)) {
      const found = await planTogether(workers.slice(0, threads), { name, game, milliseconds: 1000 * seconds });
      const record = records.find(name);
      if (!record) throw new Error(`${name} has no record`);
      results.push({ found, record });
    }
    const count = (depth: number): number =>
      results.filter(({ found, record }) => reachesRecord(found, record, depth)).length;
    console.log({ threads, games: numGames, score: count(0), last1: count(1), last10: count(10), last30: count(30) });
  }
  await Promise.all(workers.map((worker) => worker.terminate()));
}

if (isMainThread) await compareThreadCounts(Number(process.argv[2] ?? 18), Number(process.argv[3] ?? 1));
else parentPort?.on("message", (job: Job) => parentPort?.postMessage(plan(job)));
