import type { Command } from "@commander-js/extra-typings";
import { estimateScore, isBetter, lastPointStep, runTogether } from "@slalom/solver";
import { logFailure, openPortfolio } from "../local-planners";
import { GAME_ARGUMENT, loadGame } from "../options/game-files";
import { plannersOption } from "../options/planners";
import { encodingOption, parseSeconds, seedOption, startUpOption, threadsOption } from "../options/shared";
import { log, printJson, warn } from "../output/terminal";
import { watchInterruption } from "../processes/signals";

export function register(program: Command): void {
  program
    .command("solve")
    .description("plan one game, and print the plan as the JSON array that the plan route takes")
    .argument("<game>", GAME_ARGUMENT)
    .option("--seconds <s>", "the time to plan for", parseSeconds, 8)
    .addOption(threadsOption)
    .addOption(seedOption)
    .addOption(plannersOption)
    .addOption(startUpOption)
    .addOption(encodingOption)
    .action(async (path, { seconds, threads, seed, planner: names, startUp, encoding }) => {
      const game = await loadGame(path, encoding);
      const runners = openPortfolio(threads, "extra", startUp).runnersFor(names);
      // The threads start up meanwhile, so the estimate costs the budget nothing.
      const estimate = estimateScore(game);
      const results = await runTogether(runners, {
        game,
        seed,
        milliseconds: seconds * 1000,
        signal: watchInterruption(),
      });
      for (const result of results) {
        logFailure(result.planner, result);
        if (result.best && results.length > 1) log(`${result.planner}: score ${result.best.score}`);
      }

      const [best] = results.flatMap(({ best }) => best ?? []).sort((a, b) => (isBetter(a, b) ? -1 : 1));
      if (!best) throw new Error("no planner gave a legal plan");
      printJson(best.plan.map(String));
      if (best.score === 0) warn("the plan scores nothing. If the planner had too little time, raise --seconds.");
      const result = `score ${best.score}, last point in step ${lastPointStep(best)}, seed ${seed}`;
      log(`${result}; the spline estimate of the best possible is ${estimate.toFixed(1)}`);
    });
}
