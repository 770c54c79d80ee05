// Studies of `raceline` on generated games of every family.
//
//   npm run benchmark -- raceline threads|mechanisms|collapse [GAMES] [SECONDS] [SEED]
//
// `threads` shows what more threads gain, and `mechanisms` what the planner loses without each of its mechanisms. `collapse`
// looks for games in which one thread scores under 90% of what it scores with eight times the time, and fails if it finds one.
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
import {
  type BenchGame,
  FAMILY_NAMES,
  generateGames,
  ORDINARY_FAMILIES,
  type ScoredPlan,
  WARM_UP_TASK,
} from "@slalom/solver";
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
    "no learning": without({ learningRate: 0 }),
    "no noise": without({ noise: 0 }),
    "no joining": without({ leastLead: 10 }),
    "no softness": without({ softness: 0 }),
    "no splicing": without({ jointWait: 0, jointSpeed: 0 }),
    "no second try at near misses": without({ nearMiss: 0 }),
    "no new endings": without({ newEndingShare: 0 }),
    "no tie-break": without({ tieDepth: 1, tieShare: 0 }),
  },
};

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

type Play = (variant: Variant, seconds: number) => Promise<ScoredPlan[]>;

async function compareVariants(games: readonly BenchGame[], play: Play, study: string, seconds: number): Promise<void> {
  let first: readonly ScoredPlan[] | undefined;
  for (const [name, variant] of Object.entries(STUDIES[study] ?? {})) {
    const plans = await play(variant, seconds);
    const rivals = first ?? plans;
    first = rivals;
    const rows = plans.map(({ score, scores }, game) => ({
      isOrdinary: ORDINARY_FAMILIES.some((family) => family === games[game]?.family),
      gain: score - (rivals[game]?.score ?? 0),
      order: compareScores(scores, rivals[game]?.scores ?? []),
    }));
    for (const kind of ["ordinary", "crowded"]) {
      const own = rows.filter(({ isOrdinary }) => isOrdinary === (kind === "ordinary"));
      const [won, lost] = [-1, 1].map((sign) => own.filter(({ order }) => Math.sign(order) === sign).length);
      const gain = own.reduce((sum, row) => sum + row.gain, 0) / own.length;
      console.log(`${name}, ${own.length} ${kind} games: won ${won}, lost ${lost}, ${gain.toFixed(2)} points a game`);
    }
  }
}

async function findCollapses(games: readonly BenchGame[], play: Play, seconds: number): Promise<void> {
  const short = await play({ threads: 1 }, seconds);
  const long = await play({ threads: 1, seed: 2 }, 8 * seconds);
  const rows = games
    .map(({ name }, game) => ({ name, short: short[game]?.score ?? 0, long: long[game]?.score ?? 0 }))
    .sort((a, b) => a.short / a.long - b.short / b.long);
  const numCollapses = rows.filter((row) => row.short < 0.9 * row.long).length;
  console.table(rows.slice(0, Math.max(5, numCollapses)));
  console.log(`${numCollapses} of ${rows.length} games scored under 90% of their score with eight times the time.`);
  if (numCollapses > 0) process.exitCode = 1;
}

async function runStudy(study: string, numGames: number, seconds: number, seed: number): Promise<void> {
  if (study !== "collapse" && !STUDIES[study]) throw new Error("name a study: threads, mechanisms or collapse");
  const games = generateGames(numGames, seed, FAMILY_NAMES);
  const counts = Object.values(STUDIES[study] ?? {}).map(({ threads }) => threads);
  const workers = Array.from(
    { length: Math.max(availableParallelism(), ...counts) },
    () => new Worker(new URL(import.meta.url)),
  );
  await planTogether(workers, { ...WARM_UP_TASK, name: "warm-up", threads: workers.length });
  const play: Play = (variant, time) =>
    planAll(
      workers,
      games.map((game) => ({ ...game, ...variant, milliseconds: 1000 * time })),
    );
  await (study === "collapse" ? findCollapses(games, play, seconds) : compareVariants(games, play, study, seconds));
  await Promise.all(workers.map((worker) => worker.terminate()));
}

const [study = "", numGames = 36, seconds = 0.5, seed = 7001] = process.argv.slice(2);
if (isMainThread) await runStudy(study, Number(numGames), Number(seconds), Number(seed));
else parentPort?.on("message", (job: Job) => parentPort?.postMessage(plan(job)));
