import { setMaxListeners } from "node:events";
import { DEFAULT_PLANNER, isBetter, isSafe, type ScoredPlan, type Solver, scorePlan } from "@slalom/solver";
import type { Dispatcher } from "./dispatcher";

/** Workers get this share of the time, which leaves the rest for the queue and for sending their plan. */
const REMOTE_SHARE = 0.7;
/** A shorter budget, such as the fallback's, is not worth the round trip. */
const SHORTEST_MS = 1000;
const MAX_SEEDS = 64;

/** A solver that also offers each game to the workers, with a different seed for each core. It never waits for them. */
export function withRemoteWorkers(local: Solver, dispatcher: Dispatcher): Solver {
  return {
    async solve(options) {
      const { game, milliseconds, planner = DEFAULT_PLANNER, seed = 0, settings = {} } = options;
      const done = new AbortController();
      setMaxListeners(MAX_SEEDS, done.signal);
      let best = scorePlan(game, []);
      const onPlan = (plan: ScoredPlan): void => {
        if (done.signal.aborted || !isBetter(plan, best)) return;
        best = plan;
        options.onPlan?.(plan);
      };

      const solving = local.solve({ ...options, onPlan });
      const sides = [{ planner, settings, threads: 1, seconds: (REMOTE_SHARE * milliseconds) / 1000 }];
      const numSeeds = milliseconds < SHORTEST_MS ? 0 : Math.min(MAX_SEEDS, dispatcher.capacity());
      for (let i = 1; i <= numSeeds; i++) {
        dispatcher.play({ game, sides, seed: seed + 1000 * i, reference: null }, done.signal, true).then(
          ([trial]) => {
            const scored = scorePlan(game, trial?.plan?.map(Number) ?? []);
            if (isSafe(game, scored)) onPlan(scored);
          },
          () => {},
        );
      }
      await solving.finally(() => done.abort());
      return best;
    },
  };
}
