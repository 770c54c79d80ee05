/** Test games, in which planners prove themselves before they play. */
import { type Clock, withScope } from "@slalom/runtime";
import { type Game, makeRandom } from "@slalom/sim";
import { FAMILY_NAMES, generateGame, isProgram, type PlannerResult, type RunPlanner } from "@slalom/solver";
import { describeFailure } from "./planners";

/** A built-in planner plays on for this long after its first plan, so that more of its code is tried. */
const SHORTEST_MS = 100;
/** Its test game may be slow, because the bot is using the machine's cores. */
const LONGEST_MS = 20_000;

export const makeTestGame = (): Game => generateGame("inner", makeRandom(1));

/** One game of each kind that the bot meets. */
export function makeTestGames(): Game[] {
  const random = makeRandom(1);
  const game = generateGame("mixed", random);
  const few = [0, 1].map((count) => ({ ...game, optional: game.optional.slice(0, count) }));
  return [...few, ...FAMILY_NAMES.map((family) => generateGame(family, random))];
}

/** A program gets `programMs`. Returns the result unless a plan scored. */
export function playTestGame(
  { run, clock }: { readonly run: RunPlanner; readonly clock: Clock },
  planner: string,
  game: Game,
  programMs: number,
): Promise<PlannerResult | undefined> {
  const isBuiltIn = !isProgram(planner);
  return withScope(undefined, async (signal, finish) => {
    const onPlan = (): void => void clock.sleepUntil(clock.now() + (isBuiltIn ? SHORTEST_MS : 0), signal).then(finish);
    const milliseconds = isBuiltIn ? LONGEST_MS : programMs;
    const result = await run(planner, { game, seed: 1, milliseconds, signal, onPlan });
    return !result.best?.score || (result.failure && isBuiltIn) ? result : undefined;
  });
}

export function describeTestFailure(result: PlannerResult): string {
  return `in a test game, ${describeFailure(result)}`;
}
