/** The library's way to plan. Unlike a `Runner`, it refuses bad input with an error, and always answers with a plan. */
import { InputError } from "@slalom/runtime";
import type { Game } from "@slalom/sim";
import pLimit from "p-limit";
import { checkGame } from "./check-game";
import { countUsableCores } from "./cores";
import { DEFAULT_PLANNER, type PlannerName, type Settings } from "./names";
import { type ScoredPlan, scorePlan } from "./planner";
import { formatPlanner, normalisePlanner, parseBuiltInPlanner } from "./planner-spec";
import { Runner } from "./runner";

export interface SolveOptions {
  readonly game: Game;
  /** The time to plan for. */
  readonly milliseconds: number;
  /** Defaults to `raceline`. It may have settings, as in `raceline:width=16`. */
  readonly planner?: PlannerName | `${PlannerName}:${string}`;
  /** The planner's settings, such as `{ width: 16 }`. */
  readonly settings?: Settings;
  readonly seed?: number;
  /** Ends the planning early, with the best plan so far. */
  readonly signal?: AbortSignal;
  /** Gets each plan that beats all before it in the contest's order. */
  readonly onPlan?: (plan: ScoredPlan) => void;
}

/** Threads that all work on one game at a time. Further games wait their turn, and their time starts with it. */
export class PlannerPool {
  readonly #runner = new Runner();
  readonly #inTurn = pLimit(1);
  readonly #threads: number;

  /** By default there is one thread for each core, within any CPU quota. */
  constructor({ threads = countUsableCores() }: { readonly threads?: number } = {}) {
    if (!(Number.isInteger(threads) && threads > 0)) throw new InputError(`threads must be 1 or more, not ${threads}`);
    this.#threads = threads;
    this.#runner.prepare([DEFAULT_PLANNER], threads);
  }

  async solve({ planner = DEFAULT_PLANNER, settings, seed = 0, ...task }: SolveOptions): Promise<ScoredPlan> {
    checkGame(task.game);
    if (!Number.isFinite(task.milliseconds))
      throw new InputError(`milliseconds must be a finite number, not ${task.milliseconds}`);
    const spec = parseBuiltInPlanner(planner);
    const text = normalisePlanner(formatPlanner({ ...spec, settings: { ...spec.settings, ...settings } }));
    const { best } = await this.#inTurn(this.#runner.run, text, { ...task, seed, threads: this.#threads });
    return best ?? scorePlan(task.game, []);
  }

  close(): Promise<void> {
    return this.#runner.close();
  }
}
