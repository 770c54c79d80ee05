import type { Command } from "@commander-js/extra-typings";
import { loadFile, readGame } from "@slalom/formats";
import { parseGame } from "@slalom/sim";
import { estimateScore, isBetter, lastPointStep, runTogether } from "@slalom/solver";
import { logFailure, openPortfolio } from "../local-planners";
import { plannersOption } from "../options/planners";
import { encodingOption, parseSeconds, seedOption, startUpOption, threadsOption } from "../options/shared";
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
    .addOption(plannersOption)
    .addOption(startUpOption)
    .addOption(encodingOption)
    .action(async (path, { seconds, threads, seed, planner: names, startUp, encoding }) => {
      const game = parseGame(
        readGame(await loadFile(path, "game", encoding, (message) => log(`warning: ${message}`)), "contest"),
      );
      const runners = openPortfolio(threads, "extra", startUp).runnersFor(names);
      // The threads start up meanwhile, so the estimate costs the budget nothing.
      const estimate = estimateScore(game);
      const results = await runTogether(runners, { game, seed, milliseconds: seconds * 1000, signal: interruption() });
      for (const result of results) {
        logFailure(result.planner, result);
        if (result.best && results.length > 1) log(`${result.planner}: score ${result.best.score}`);
      }

      const [best] = results.flatMap(({ best }) => best ?? []).sort((a, b) => (isBetter(a, b) ? -1 : 1));
      if (!best) throw new Error("no planner gave a legal plan");
      printJson(best.plan.map(String));
      log(
        `score ${best.score}, last point in step ${lastPointStep(best)}, seed ${seed}; the spline estimate of the best possible is ${estimate.toFixed(1)}`,
      );
    });
}
