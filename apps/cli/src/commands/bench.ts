import type { Command } from "@commander-js/extra-typings";
import { DEFAULT_PLANNER } from "@slalom/solver/names";
import { runAndReport } from "../experiment";
import { collect, experimentOptions } from "../options/experiment";
import { parseSeconds, threadsOption } from "../options/shared";

export function register(program: Command): void {
  experimentOptions(
    program
      .command("bench")
      .description("measure one planner, game by game, against par or an estimate, and against the best known plans")
      .argument("[games file]", "the same as --games")
      .option(
        "--planner <planner>",
        `a side as for compare, such as raceline:width=60 or 'cmd:./mine'; each of several gets a run (default: ${DEFAULT_PLANNER})`,
        collect,
      )
      .option("--seconds <s>", "the budget for each game", parseSeconds, 8)
      .option("--ceiling", "also report the share of each game's ceiling")
      .addOption(threadsOption),
  ).action(async (file, { planner: planners = [DEFAULT_PLANNER], ...options }) => {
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
