import type { Command } from "@commander-js/extra-typings";
import { loadFile, readGame, readPlan } from "@slalom/formats";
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
  parseGame,
  skippedIn,
} from "@slalom/sim";
import { encodingOption } from "../options/shared";
import { log, print, printJson, printTable } from "../output/terminal";

export function register(program: Command): void {
  program
    .command("eval")
    .description("score a plan, and show its laps")
    .argument("<game>", "a saved state or result response, or the organisers' plain text; - is standard input")
    .argument("<plan>", "a JSON array, one angle a line, or a saved eval request or result response")
    .option("--json", "print the body that the eval route would answer")
    .addOption(encodingOption)
    .action(async (gamePath, planPath, { json, encoding }) => {
      const gameFile = await loadFile(gamePath, "game", encoding);
      const game = parseGame(readGame(gameFile, "eval"));
      const plan = readPlan(planPath === gamePath ? gameFile : await loadFile(planPath, "plan", encoding)).map(Number);
      const { score, steps, laps } = evaluate(game, plan);

      // The eval route takes both of these, so they are no errors here.
      const outside = [...game.required, ...game.optional].find(({ x, y }) => !isInBounds(x) || !isInBounds(y));
      if (outside) log(`warning: ${gameFile.name} has a target outside the field, at (${outside.x}, ${outside.y})`);
      if (!isLegalPlan(plan))
        log(`warning: the plan route would refuse this plan: it takes ${PLAN_LENGTH} angles strictly within ±${BOUND}`);

      if (json) return printJson({ result: steps.map(makeStepBody) });
      print(`score ${score}`);
      if (laps.length > 0)
        printTable(
          [">lap", ">points", ">ends at", ">steps", "optional targets skipped"],
          laps.map((lap, i) => lapRow(game, lap, i)),
        );
    });
}

function lapRow(game: Game, lap: Lap, index: number): (string | number)[] {
  if (lap.end === null) return [index + 1, lap.visits.length, "unfinished", "", ""];
  const skipped = skippedIn(game, lap).map((target) => nameOfTarget("optional", target));
  return [
    index + 1,
    lap.visits.length,
    lap.end.toFixed(2),
    (lap.end - lap.start).toFixed(2),
    skipped.join(", ") || "none",
  ];
}
