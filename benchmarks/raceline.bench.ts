// What more threads gain for `raceline`, or what it loses without each of its mechanisms, on the tuning games.
//
//   npm run benchmark -- raceline threads|mechanisms [GAMES] [SECONDS]
//
// Each thread's clock is its own CPU time, so two cores can simulate any number. The scheduler keeps the clocks about
// level, and the threads exchange routes as they do in play. Only Linux has that clock.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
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
import { decideOutcome, RECORD_DEPTHS, sum, type TrialScore } from "../packages/experiments/src/statistics";
import { runPlanner } from "../packages/solver/src/planner";
import type { Parameters } from "../packages/solver/src/raceline/parameters";
import { raceline } from "../packages/solver/src/raceline/raceline";

interface Variant {
  readonly threads: number;
  readonly seed?: number;
  readonly settings?: Partial<Parameters>;
}

interface Job extends Variant {
  readonly name: string;
  readonly game: Game;
  readonly index: number;
  readonly milliseconds: number;
}

const without = (settings: Partial<Parameters>): Variant => ({ threads: 1, settings });
/** The first variant of a study is the one that the others are compared with. */
const STUDIES: Readonly<Record<string, Readonly<Record<string, Variant>>>> = {
  threads: Object.fromEntries([1, 2, 4, 16].map((threads) => [`threads: ${threads}`, { threads }])),
  mechanisms: {
    "the defaults": { threads: 1 },
    "another seed": { threads: 1, seed: 2 },
    "no guide": without({ guideShare: 0 }),
    "no learning": without({ learningRate: 0 }),
    "no noise": without({ noise: 0 }),
    "no joining": without({ leastLead: 10 }),
    "no crowded hits": without({ crowdedSteps: 0 }),
    "no long run-up": without({ nearMiss: 0 }),
    "no tie-break": without({ tieDepth: 1, depthPerWidth: 0 }),
  },
};
const TUNING_SEED = 7001;

function readCpuMilliseconds(): number {
  return Number.parseInt(readFileSync("/proc/thread-self/schedstat", "latin1"), 10) / 1e6;
}

function plan({ name, game, index, milliseconds, seed = 1, settings = {} }: Job): ScoredPlan {
  const channel = new BroadcastChannel(name);
  const deadline = readCpuMilliseconds() + milliseconds;
  const best = runPlanner(raceline, {
    game,
    seed,
    settings,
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

/** Plans the games with as many teams of threads at once as there are cores for. */
async function planAll(workers: readonly Worker[], jobs: readonly Omit<Job, "index">[]): Promise<ScoredPlan[]> {
  const threads = jobs[0]?.threads ?? 1;
  const numTeams = Math.max(1, Math.floor(Math.min(workers.length, availableParallelism()) / threads));
  const queue = jobs.entries();
  const plans: ScoredPlan[] = [];
  const teams = Array.from({ length: numTeams }, async (_, team) => {
    const members = workers.slice(team * threads, (team + 1) * threads);
    for (const [index, job] of queue) plans[index] = await planTogether(members, job);
  });
  await Promise.all(teams);
  return plans;
}

/** For each game, 1 if the plan wins, -1 if it loses and 0 for a tie. With a `depth`, only that many last points break ties. */
function compareAll(plans: readonly ScoredPlan[], rivals: readonly ScoredPlan[], depth?: number): number[] {
  const summarise = (plan: ScoredPlan): TrialScore => ({ score: plan.score, pointSteps: listPointSteps(plan) });
  return plans.map((plan, game) => decideOutcome({ a: summarise(plan), b: summarise(rivals[game] ?? plan) }, depth));
}

async function runStudy(study: string, numGames: number, seconds: number): Promise<void> {
  const variants = STUDIES[study];
  if (!variants) throw new Error(`name a study: ${Object.keys(STUDIES).join(" or ")}`);
  const games = generateGames(numGames, TUNING_SEED);
  const known = new Records();
  const records = games.flatMap(({ name }) => known.find(name) ?? []);
  if (records.length < numGames) throw new Error(`only ${records.length} of these games have a record`);

  const mostThreads = Math.max(availableParallelism(), ...Object.values(variants).map(({ threads }) => threads));
  const workers = Array.from({ length: mostThreads }, () => new Worker(new URL(import.meta.url)));
  await planTogether(workers, { ...WARM_UP_TASK, name: "warm-up", threads: mostThreads });
  let first: readonly ScoredPlan[] | undefined;
  for (const [name, variant] of Object.entries(variants)) {
    const jobs = games.map((game) => ({ ...game, ...variant, milliseconds: 1000 * seconds }));
    const plans = await planAll(workers, jobs);
    first ??= plans;
    const outcomes = compareAll(plans, first);
    const [won, lost] = [1, -1].map((sign) => outcomes.filter((outcome) => Math.sign(outcome) === sign).length);
    const reached = RECORD_DEPTHS.map((depth) => compareAll(plans, records, depth).filter((each) => each >= 0).length);
    console.log(
      `${name}: won ${won}, lost ${lost}, total score ${sum(plans.map(({ score }) => score))}. ` +
        `Reached the record through the last ${RECORD_DEPTHS.join(", ")} points in ${reached.join(", ")} games.`,
    );
  }
  await Promise.all(workers.map((worker) => worker.terminate()));
}

const [study = "", numGames = 36, seconds = 2] = process.argv.slice(2);
if (isMainThread) await runStudy(study, Number(numGames), Number(seconds));
else parentPort?.on("message", (job: Job) => parentPort?.postMessage(plan(job)));
