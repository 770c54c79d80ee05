import { Command } from "@commander-js/extra-typings";
import { runExperiment } from "@slalom/experiments";
import { DEFAULT_PLANNER } from "@slalom/solver/names";
import { reportRun, withRunContext } from "../experiment";
import { addExperimentOptions, collect } from "../options/experiment";
import { parseSeconds, threadsOption } from "../options/shared";
import { warn } from "../output/terminal";

export const command = new Command("bench")
  .description("measure one planner against par and the best known plans, on the standard suite by default")
  .argument("[games file]", "the same as --games")
  .option(
    "--planner <planner>",
    `a planner, written as a side of compare; repeatable (default: ${DEFAULT_PLANNER})`,
    collect,
  )
  .option("--seconds <s>", "the planner's time for each game", parseSeconds, 8)
  .option("--ceiling", "also report the share of each game's ceiling")
  .option("--estimate", "compare games that have no par with an estimate, which is slow to compute")
  .addOption(threadsOption);
addExperimentOptions(command).action((file, { planner: planners = [DEFAULT_PLANNER], ...options }) => {
  if (file !== undefined && options.games !== undefined) warn(`the games come from ${file}, so --games is ignored`);
  const experiment = { ...options, games: file ?? options.games, defaultGames: options.family ? "36" : "standard" };
  return withRunContext({ jobs: 1, ...options }, async (context) => {
    for (const planner of planners)
      if (!context.signal.aborted)
        reportRun(await runExperiment({ ...experiment, kind: "bench", sides: [planner] }, context), context, options);
  });
});
