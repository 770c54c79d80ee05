import { Command, Option } from "@commander-js/extra-typings";
import { MEASURES } from "@slalom/experiments/statistics";
import { InputError } from "@slalom/runtime";
import { runAndReport } from "../experiment";
import { addExperimentOptions } from "../options/experiment";
import { numberIn, parseSeconds, parseThreads } from "../options/shared";

/** In points per game, and in wins minus losses per game. */
const MARGINS = { score: 0.5, wins: 0.2 } as const;

export const command = new Command("compare")
  .description(
    "play planners, called sides, on the same games (60, or up to 2,000 with --sequential), and tell whether they differ",
  )
  .argument("<a>", "a side, such as raceline:width=16, 'cmd:./mine', git:main or run:12")
  .argument("<b>", "the second side")
  .argument("[more...]", "further sides, which are then ranked")
  .option("--seconds <s>", "each side's time for each game (default: a stored side's, or 1)", parseSeconds)
  .option("--threads <n>", "each side's planner threads (default: a stored side's, or 1)", parseThreads)
  .option("--sequential", "stop as soon as one side is better, or neither is better by --margin")
  .addOption(new Option("--by <measure>", "the measure for --sequential (default: score)").choices(MEASURES))
  .option(
    "--margin <size>",
    `the smallest difference that matters to --sequential: in points (default: ${MARGINS.score}), or in wins minus losses per game (default: ${MARGINS.wins})`,
    numberIn(0.01, 100),
  );
addExperimentOptions(command).action((a, b, more, options) => {
  const { sequential, by = "score", margin = MARGINS[by] } = options;
  if ((options.by ?? options.margin) && !sequential) throw new InputError("--by and --margin go with --sequential");
  if (by === "wins" && margin >= 1) throw new InputError("with --by wins, --margin is a share of the games, under 1");
  return runAndReport({
    ...options,
    kind: "compare",
    sides: [a, b, ...more],
    defaultGames: sequential ? "2000" : "60",
    test: sequential && { by, margin },
  });
});
