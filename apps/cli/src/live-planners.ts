import type { PlannerSource, Planners } from "@slalom/bot";
import { InputError, messageOf } from "@slalom/sim";
import { type PlannerRunner, Portfolio, type Solver } from "@slalom/solver";
import * as ownModule from "@slalom/solver/reloadable";
import { logWithTime } from "./output/terminal";
import type { PlannerModule, PlannerStore } from "./planner-store";

export interface LivePlannersOptions {
  readonly store: PlannerStore;
  readonly threads: number;
  /** The planners to have ready. */
  readonly names: readonly string[];
  /** Takes the secrets out of a text. */
  readonly redact: (text: string) => string;
  readonly redisUrl: string | undefined;
  readonly warn: (warning: string) => void;
}

interface OpenPlanners extends Planners {
  close(): Promise<void>;
}

const POLL_MS = 250;

/** The planners of a live bot: its own threads and any workers, of the version that `reload` last asked for. */
export class LivePlanners implements PlannerSource {
  /** Takes over at the start of the next game. */
  private next: OpenPlanners | undefined;
  private lastWanted: string | undefined;

  private constructor(
    private readonly options: LivePlannersOptions,
    private current: OpenPlanners,
  ) {}

  static async open(options: LivePlannersOptions): Promise<LivePlanners> {
    const planners = new LivePlanners(options, await openPlanners(ownModule, options));
    await planners.followStore();
    return planners;
  }

  get version(): string {
    return (this.next ?? this.current).version;
  }

  take(): Planners {
    if (this.next) {
      void this.retire(this.current);
      [this.current, this.next] = [this.next, undefined];
      logWithTime(`now playing with version ${this.version} of the planners`);
    }
    return this.current;
  }

  private async followStore(): Promise<void> {
    await this.loadWanted().catch((error: unknown) => this.options.warn(`the reload failed: ${messageOf(error)}`));
    setTimeout(() => void this.followStore(), POLL_MS).unref();
  }

  private async loadWanted(): Promise<void> {
    const wanted = this.options.store.wantedVersion();
    if (wanted === undefined || wanted === this.lastWanted) return;
    this.lastWanted = wanted;
    const opened = await openPlanners(await this.options.store.load(wanted), this.options);
    const unused = this.next;
    this.next = opened;
    if (unused) await this.retire(unused);
  }

  /** Never rejects: what is left behind goes when the next bot starts. */
  private async retire(planners: OpenPlanners): Promise<void> {
    const discard = (): unknown =>
      planners.version === this.current.version || this.options.store.discard(planners.version);
    await planners
      .close()
      .then(discard)
      .catch(() => {});
  }
}

async function openPlanners(
  module: PlannerModule,
  { threads, names, redisUrl, redact, warn }: LivePlannersOptions,
): Promise<OpenPlanners> {
  const version = module.solverVersion();
  const workers = redisUrl === undefined ? undefined : await connectToWorkers(redisUrl, version, warn);
  const openPool = (threads: number): Solver & { close(): Promise<void> } => {
    const pool = new module.PlannerPool({
      threads,
      onFailure: (cause) => warn(`replacing a planner thread: ${cause}`),
    });
    return workers ? { ...workers.addTo(pool), close: () => pool.close() } : pool;
  };
  const portfolio = new Portfolio({ threads, version, openPool, startUp: "included" });
  portfolio.runnersFor(names);
  // A program can read `.env`, and print it.
  const redacted =
    (run: PlannerRunner): PlannerRunner =>
    async (task) => {
      const { failure, stderr, ...result } = await run(task);
      return { ...result, stderr: redact(stderr), failure: failure && { ...failure, detail: redact(failure.detail) } };
    };
  return {
    version,
    runnersFor: (chosen) => portfolio.runnersFor(chosen).map(redacted),
    chooseOptional: module.chooseOptional,
    close: async () => void (await Promise.all([portfolio.close(), workers?.close()])),
  };
}

/** BullMQ is loaded only here, so that it costs nothing without REDIS_URL. */
async function connectToWorkers(
  url: string,
  version: string,
  warn: (warning: string) => void,
): Promise<{ addTo(local: Solver): Solver; close(): Promise<void> } | undefined> {
  const { Dispatcher, withRemoteWorkers } = await import("@slalom/experiments/remote");
  try {
    const dispatcher = new Dispatcher({ url, version, log: logWithTime });
    dispatcher.refreshWorkers().catch((error: unknown) => warn(`playing alone for now: ${messageOf(error)}`));
    return { addTo: (local) => withRemoteWorkers(local, dispatcher), close: () => dispatcher.close() };
  } catch (error) {
    // The messages of a library may repeat the URL, with its password.
    warn(`playing without workers: ${error instanceof InputError ? error.message : "REDIS_URL cannot be used"}`);
    return undefined;
  }
}
