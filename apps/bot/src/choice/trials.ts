/** Test games, in which planners prove themselves before they play. */
import { type Clock, withScope } from "@slalom/runtime";
import { type Game, makeRandom } from "@slalom/sim";
import { describeTrouble, generateGame, isProgram, ORDINARY_FAMILIES, type PlannerResult } from "@slalom/solver";
import type { Planners } from "../contracts";

/** A built-in planner plays on for this long after its first plan, so that more of its code is tried. */
const SHORTEST_MS = 100;
/** Its test game may be slow, because the bot is using the machine's cores. */
const LONGEST_MS = 20_000;

/** Returns the failures of the first game that has any. A thorough trial has a game of each kind that the bot meets. */
export async function tryPlanners(
  { run }: Planners,
  planners: readonly string[],
  clock: Clock,
  programMs: number,
  isThorough = false,
): Promise<PlannerResult[]> {
  const play = (planner: string, game: Game): Promise<PlannerResult[]> =>
    withScope(undefined, async (signal, finish) => {
      const [shortest, milliseconds] = isProgram(planner) ? [0, programMs] : [SHORTEST_MS, LONGEST_MS];
      const onPlan = (): void => void clock.sleepUntil(clock.now() + shortest, signal).then(finish);
      const result = await run(planner, { game, seed: 1, milliseconds, signal, onPlan });
      return !result.best?.score || (result.failure && !isProgram(planner)) ? [result] : [];
    });

  const random = makeRandom(1);
  const usual = generateGame("inner", random);
  const sparse = [0, 1].map((count) => ({ ...usual, optional: usual.optional.slice(0, count) }));
  const varied = [...ORDINARY_FAMILIES, "beside" as const].map((family) => generateGame(family, random));
  for (const game of isThorough ? [...sparse, ...varied] : [usual]) {
    const failed = (await Promise.all(planners.map((planner) => play(planner, game)))).flat();
    if (failed.length > 0) return failed;
  }
  return [];
}

/** Says in one line why a planner gave no plan that scores, or why it ended badly. */
export function describeFailure(result: PlannerResult): string {
  return `${result.planner} failed: ${describeTrouble(result) ?? "it did no better than flying straight"}`;
}
