import type { Command } from "@commander-js/extra-typings";
import { makeStepBody } from "@slalom/protocol";
import {
  BOUND,
  evaluate,
  type Game,
  isInBounds,
  isLegalPlan,
  type Lap,
  nameOfTarget,
  PLAN_LENGTH,
  skippedIn,
} from "@slalom/sim";
import { GAME_ARGUMENT, loadGameAndPlan, PLAN_ARGUMENT } from "../options/game-files";
import { encodingOption } from "../options/shared";
import { print, printJson, printTable, warn } from "../output/terminal";

export function register(program: Command): void {
  program
    .command("eval")
    .description("score a plan, and show its laps")
    .argument("<game>", GAME_ARGUMENT)
    .argument("<plan>", PLAN_ARGUMENT)
    .option("--json", "print the JSON that the server's eval route would answer")
    .addOption(encodingOption)
    .action(async (gamePath, planPath, { json, encoding }) => {
      const { game, plan } = await loadGameAndPlan(gamePath, planPath, "eval", encoding);
      const { score, steps, laps } = evaluate(game, plan);

      // The server's eval route accepts both of these, so they are only warnings here.
      const outside = [...game.required, ...game.optional].find(({ x, y }) => !isInBounds(x) || !isInBounds(y));
      if (outside) warn(`the game has a target outside the field, at (${outside.x}, ${outside.y})`);
      if (!isLegalPlan(plan))
        warn(`the server would refuse this plan: a plan needs ${PLAN_LENGTH} angles strictly within ±${BOUND}`);

      if (json) return printJson({ result: steps.map(makeStepBody) });
      print(`score ${score}`);
      const rows = laps.map((lap, i) => makeLapRow(game, lap, i));
      if (rows.length > 0) printTable([">lap", ">points", ">ends at", ">steps", "optional targets skipped"], rows);
    });
}

function makeLapRow(game: Game, lap: Lap, index: number): (string | number)[] {
  if (lap.end === null) return [index + 1, lap.visits.length, "unfinished", "", ""];
  const skipped = skippedIn(game, lap).map((target) => nameOfTarget("optional", target));
  const duration = lap.end - lap.start;
  return [index + 1, lap.visits.length, lap.end.toFixed(2), duration.toFixed(2), skipped.join(", ") || "none"];
}
