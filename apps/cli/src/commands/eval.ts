import { Command } from "@commander-js/extra-typings";
import { makeStepBody } from "@slalom/protocol";
import {
  BOUND,
  describeNearMiss,
  evaluate,
  findNearMisses,
  type Game,
  isInBounds,
  isLegalPlan,
  type Lap,
  nameOfTarget,
  PLAN_LENGTH,
  skippedIn,
} from "@slalom/sim";
import { addGameAndPlan, loadFlight } from "../options/game-files";
import { print, printJson, printTable, warn } from "../output/terminal";

/** After a missed required target, a plan often passes it again in every lap. The first misses say it all. */
const MAX_MISSES_SHOWN = 10;

export const command = addGameAndPlan(new Command("eval"))
  .description("score a plan, list the order of its visits in each lap, and name the targets that it nearly hit")
  .option("--json", "print the JSON that the server's eval route would answer")
  .action(async (gamePath, planPath, { json, encoding }) => {
    const [game, plan] = await loadFlight([gamePath, planPath], "eval", encoding);
    const { score, steps, laps } = evaluate(game, plan);

    // The server's eval route accepts both of these, so they are only warnings here.
    const outside = [...game.required, ...game.optional].find(({ x, y }) => !isInBounds(x) || !isInBounds(y));
    if (outside) warn(`the game has a target outside the field, at (${outside.x}, ${outside.y})`);
    if (!isLegalPlan(plan))
      warn(`the server would refuse this plan: a plan needs ${PLAN_LENGTH} angles strictly within ±${BOUND}`);

    if (json) return printJson({ result: steps.map(makeStepBody) });
    print(`score ${score}`);
    const rows = laps.map((lap, i) => makeLapRow(game, lap, i));
    if (rows.length > 0) printTable([">lap", ">points", ">ends at", ">steps", "order of visits", "skipped"], rows);

    const misses = findNearMisses(game, plan);
    if (misses.length > 0) print(`Near misses (a visit must come within ${game.radius} of its target):`);
    for (const miss of misses.slice(0, MAX_MISSES_SHOWN)) print(describeNearMiss(miss));
    if (misses.length > MAX_MISSES_SHOWN) print(`and ${misses.length - MAX_MISSES_SHOWN} more`);
  });

function makeLapRow(game: Game, lap: Lap, index: number): (string | number)[] {
  const order = lap.visits.map((visit) => nameOfTarget(visit.kind, visit.index)).join(" ");
  if (lap.end === null) return [index + 1, lap.visits.length, "unfinished", "", order, ""];
  const skipped = skippedIn(game, lap).map((target) => nameOfTarget("optional", target));
  const duration = (lap.end - lap.start).toFixed(2);
  return [index + 1, lap.visits.length, lap.end.toFixed(2), duration, order, skipped.join(" ") || "none"];
}
