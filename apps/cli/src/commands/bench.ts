import type { Command } from "@commander-js/extra-typings";
import { parsePlannerSide } from "@slalom/experiments";
import { runAndReport } from "../experiment";
import { experimentOptions } from "../options/experiment";
import { parseSeconds, threadsOption } from "../options/shared";

export function register(program: Command): void {
  experimentOptions(
    program
      .command("bench")
      .description("measure one planner, game by game, against par or the spline estimate")
      .argument("[games file]", "the same as --games")
      .option("--planner <name>", "the planner, with any settings, such as raceline:width=60", "raceline")
      .option("--seconds <s>", "the budget for each game", parseSeconds, 8)
      .addOption(threadsOption),
  ).action((file, options) =>
    runAndReport({
      ...options,
      kind: "bench",
      games: file ?? options.games,
      defaultGames: "standard",
      jobs: options.jobs ?? 1,
      sides: [{ kind: "planner", ...parsePlannerSide(options.planner, options) }],
    }),
  );
}
