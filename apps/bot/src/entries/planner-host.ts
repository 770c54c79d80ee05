/** The thread that runs one version of the chosen planners: built-in planners, programs and Redis workers. */
import { type MessagePort, parentPort } from "node:worker_threads";
import { describeError, InputError } from "@slalom/runtime";
import { makeRandom } from "@slalom/sim";
import {
  type FoundPlan,
  generateGame,
  makeProgramRunner,
  type PlannerResult,
  Portfolio,
  parseProgram,
  type Solver,
} from "@slalom/solver";
import * as ownModule from "@slalom/solver/reloadable";
import { type HostApi, type HostListener, type HostOptions, readSharedClock } from "../play/hosted-planners";
import { redact } from "../redact";
import { connect } from "../rpc";

interface Workers {
  addTo(local: Solver): Solver;
  close(): Promise<void>;
}

interface Opened {
  readonly module: typeof ownModule;
  readonly options: HostOptions;
  readonly portfolio: Portfolio;
  readonly workers: Workers | undefined;
}

/** The time that a program is given for its test game. */
const TRIAL_MS = 1000;

const tasks = new Map<number, AbortController>();
let opening: Promise<Opened>;
let lastThreadFailure: { readonly cause: string } | undefined;

const api: HostApi = {
  async open({ version, moduleUrl }, options) {
    opening = open(version, moduleUrl, options);
    await opening;
  },

  async run({ id, names, index, game, seed, endAt }) {
    const stopping = new AbortController();
    tasks.set(id, stopping);
    try {
      const { portfolio, options } = await opening;
      const runner = portfolio.runnersFor(names)[index];
      if (!runner) throw new RangeError(`there is no planner number ${index}`);
      const earlierFailure = lastThreadFailure;
      const milliseconds = endAt - readSharedClock();
      const onPlan = (plan: FoundPlan): void => player.planFound(id, plan);
      const result = await runner({ game, seed, milliseconds, onPlan, signal: stopping.signal });
      // A pool replaces a thread that fails, and reports that apart from the result.
      const crash = lastThreadFailure !== earlierFailure && !parseProgram(result.planner) && lastThreadFailure;
      return hideSecrets(crash ? { ...result, failure: { kind: "crash", detail: crash.cause } } : result, options);
    } finally {
      tasks.delete(id);
    }
  },

  abort: (id) => tasks.get(id)?.abort(),

  async chooseOptional(policy, required, seed) {
    return (await opening).module.chooseOptional(policy, required, makeRandom(seed));
  },

  async tryPrograms() {
    const { options } = await opening;
    const programs = options.names.flatMap((name) => parseProgram(name) ?? []);
    const game = generateGame("inner", makeRandom(1));
    const results = await Promise.all(
      programs.map((program) => {
        const run = makeProgramRunner(program, { threads: 1, startUp: "extra", startUpMs: options.startUpMs });
        const scored = new AbortController();
        const onPlan = ({ score }: { score: number }): unknown => score > 0 && scored.abort();
        return run({ game, seed: 1, milliseconds: TRIAL_MS, signal: scored.signal, onPlan });
      }),
    );
    return results.filter(({ best }) => !best?.score).map((result) => hideSecrets(result, options));
  },

  async close() {
    for (const task of tasks.values()) task.abort();
    const { portfolio, workers } = await opening;
    await Promise.all([portfolio.close(), workers?.close()]);
  },
};

const player = connect<HostListener>(parentPort as MessagePort, api).remote;

async function open(version: string, moduleUrl: string | undefined, options: HostOptions): Promise<Opened> {
  const { threads, names, startUpMs, redisUrl } = options;
  const module: typeof ownModule = moduleUrl === undefined ? ownModule : await import(moduleUrl);
  const workers = redisUrl === undefined ? undefined : await connectToWorkers(redisUrl, version);
  const onFailure = (cause: string): void => {
    lastThreadFailure = { cause };
    player.threadFailed(cause);
  };
  const openPool = (threads: number): Solver & { close(): Promise<void> } => {
    const pool = new module.PlannerPool({ threads, onFailure });
    return workers ? { ...workers.addTo(pool), close: () => pool.close() } : pool;
  };
  const portfolio = new Portfolio({ threads, version, openPool, startUp: "included", startUpMs });
  portfolio.runnersFor(names);
  return { module, options, portfolio, workers };
}

/** BullMQ is loaded only here, so that it costs nothing without REDIS_URL. */
async function connectToWorkers(url: string, version: string): Promise<Workers | undefined> {
  const { Dispatcher, withRemoteWorkers } = await import("@slalom/experiments/remote");
  try {
    const dispatcher = new Dispatcher({ url, version, log: player.info });
    dispatcher
      .refreshWorkers()
      .catch((error: unknown) => player.warn(`playing alone for now: ${describeError(error)}`));
    return { addTo: (local) => withRemoteWorkers(local, dispatcher), close: () => dispatcher.close() };
  } catch (error) {
    // The messages of a library may repeat the URL, with its password.
    player.warn(`playing without workers: ${error instanceof InputError ? error.message : "REDIS_URL cannot be used"}`);
    return undefined;
  }
}

function hideSecrets({ failure, stderr, ...result }: PlannerResult, { secrets }: HostOptions): PlannerResult {
  const detail = redact(failure?.detail ?? "", secrets);
  return { ...result, stderr: redact(stderr, secrets), failure: failure && { ...failure, detail } };
}
