import type { Command } from "@commander-js/extra-typings";
import { DEFAULT_PLANNER } from "@slalom/solver/names";
import { runAndReport } from "../experiment";
import { addExperimentOptions, collect } from "../options/experiment";
import { parseSeconds, threadsOption } from "../options/shared";
import { warn } from "../output/terminal";

export function register(program: Command): void {
  const command = program
    .command("bench")
    .description("measure one planner on many games, against a reference score and the best known plans")
    .argument("[games file]", "the same as --games")
    .option(
      "--planner <planner>",
      `a planner, such as raceline:width=60 or 'cmd:./mine'; repeat the flag for a run of each (default: ${DEFAULT_PLANNER})`,
      collect,
    )
    .option("--seconds <s>", "the planner's time for each game", parseSeconds, 8)
    .option("--ceiling", "also report the share of each game's ceiling")
    .addOption(threadsOption);
  addExperimentOptions(command).action(async (file, { planner: planners = [DEFAULT_PLANNER], ...options }) => {
    if (file !== undefined && options.games !== undefined) warn(`the games come from ${file}, so --games is ignored`);
    for (const planner of planners) {
      if (process.exitCode) break;
      await runAndReport({
        ...options,
        kind: "bench",
        games: file ?? options.games,
        defaultGames: "standard",
        defaults: options,
        jobs: options.jobs ?? 1,
        sides: [planner],
      });
    }
  });
}
