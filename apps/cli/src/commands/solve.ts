import { Command } from "@commander-js/extra-typings";
import { watchInterruption } from "@slalom/runtime/supervisor";
import { compareScores } from "@slalom/sim";
import { describeTrouble, isProgram, lastPointStep, Runner, runPlanners, scorePlan } from "@slalom/solver";
import { GAME_ARGUMENT, loadGame } from "../options/game-files";
import { plannersOption } from "../options/planners";
import { encodingOption, parseSeconds, seedOption, startUpOption, threadsOption } from "../options/shared";
import { EXIT_INTERRUPTED, log, printJson, warn } from "../output/terminal";

export const command = new Command("solve")
  .description("plan one game, with its file's seed unless --seed is given, and print the plan as a JSON array")
  .argument("<game>", GAME_ARGUMENT)
  .option("--seconds <s>", "the time to plan for", parseSeconds, 8)
  .addOption(threadsOption)
  .addOption(seedOption)
  .addOption(plannersOption)
  .addOption(startUpOption)
  .addOption(encodingOption)
  .action(async (path, { seconds, threads, planner: planners, startUp, encoding, ...flags }, self) => {
    const { game, seed: seedOfFile } = await loadGame(path, encoding);
    const seed = self.getOptionValueSource("seed") === "cli" ? flags.seed : (seedOfFile ?? flags.seed);
    const runner = new Runner();
    const signal = watchInterruption();
    // This starts the threads, so that their start takes nothing from the time to plan.
    if (!planners.every(isProgram)) await runner.run("sample", { game, seed, threads, milliseconds: 1000 });
    const results = await runPlanners(runner.run, planners, {
      game,
      seed,
      threads,
      milliseconds: seconds * 1000,
      startUpMs: startUp === undefined ? undefined : startUp * 1000,
      signal,
      onStderr: (lines) => process.stderr.write(lines),
    });
    if (signal.aborted && !results.some(({ best }) => best)) {
      process.exitCode = EXIT_INTERRUPTED;
      return log("Interrupted before the first plan.");
    }
    for (const result of results) {
      if (result.failure) warn(`${result.planner} failed: ${describeTrouble({ ...result, stderr: "" })}`);
      if (result.best && results.length > 1) log(`${result.planner}: score ${result.best.score}`);
    }

    // A built-in planner that has found nothing leaves the plan that flies straight.
    const plans = results.flatMap(({ best, failure }) => best ?? (failure ? [] : scorePlan(game, [])));
    const [best] = plans.sort((a, b) => compareScores(a.scores, b.scores));
    if (!best) throw new Error("no planner gave a legal plan");
    printJson(best.plan.map(String));
    if (best.score === 0) warn("the plan scores nothing. If the planner had too little time, raise --seconds.");
    log(`score ${best.score}, last point in step ${lastPointStep(best)}, seed ${seed}`);
  });
