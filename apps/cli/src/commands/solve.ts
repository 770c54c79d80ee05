import type { Command } from "@commander-js/extra-typings";
import { loadFile, readGame } from "@slalom/formats";
import { parseGame } from "@slalom/sim";
import { estimateScore, lastPointStep, PlannerPool } from "@slalom/solver";
import { encodingOption, parseSeconds, plannerOption, seedOption, threadsOption } from "../options/shared";
import { log, printJson } from "../output/terminal";
import { interruption } from "../processes/signals";

export function register(program: Command): void {
  program
    .command("solve")
    .description("plan one game, and print the plan as the JSON array that the plan route takes")
    .argument("<game>", "a saved state or result response, or the organisers' plain text; - is standard input")
    .option("--seconds <s>", "the time to plan for", parseSeconds, 8)
    .addOption(threadsOption)
    .addOption(seedOption)
    .addOption(plannerOption)
    .addOption(encodingOption)
    .action(async (path, { seconds, threads, seed, planner, encoding }) => {
      const game = parseGame(readGame(await loadFile(path, "game", encoding), "contest"));
      const pool = new PlannerPool({
        threads,
        onFailure: (cause) => log(`warning: replacing a planner thread: ${cause}`),
      });
      // The threads start up meanwhile, so the estimate costs the budget nothing.
      const estimate = estimateScore(game);
      const best = await pool.solve({ game, planner, seed, milliseconds: seconds * 1000, signal: interruption() });
      printJson(best.plan.map(String));
      log(
        `score ${best.score}, last point in step ${lastPointStep(best)}, seed ${seed}; the spline estimate of the best possible is ${estimate.toFixed(1)}`,
      );
    });
}
