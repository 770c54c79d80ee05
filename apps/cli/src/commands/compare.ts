import { type Command, Option } from "@commander-js/extra-typings";
import { MEASURES } from "@slalom/experiments/statistics";
import { InputError } from "@slalom/sim";
import { runAndReport } from "../experiment";
import { experimentOptions } from "../options/experiment";
import { numberIn, parseSeconds, parseThreads } from "../options/shared";

const SIDES = `
A side is one of:
  raceline, beam:seconds=2,width=64   a planner, with any settings
  git:main, git:main:seconds=8        the planner at a commit, in a checkout
  run:12, run:12:b                    a stored run, or its second side
  'cmd:python3 bot.py'                a program that reads a state response on standard input, and prints plans
  'text:./bot $SLALOM_SECONDS'        the same, reading the organisers' plain text`;

/** In points a game, and in wins less losses a game. */
const MARGINS = { score: 0.5, wins: 0.2 } as const;

export function register(program: Command): void {
  experimentOptions(
    program
      .command("compare")
      .description("play two or more sides on the same games and seeds, and tell whether they differ")
      .argument("<a>")
      .argument("<b>")
      .argument("[more...]")
      .option("--seconds <s>", "each side's budget for each game (default: a stored side's, or 1)", parseSeconds)
      .option("--threads <n>", "each side's planner threads (default: a stored side's, or 1)", parseThreads)
      .option("--sequential", "stop as soon as one side is better, or neither is by --margin")
      .addOption(new Option("--by <measure>", "what the sequential test goes by (default: score)").choices(MEASURES))
      .option(
        "--margin <size>",
        `the least difference that it must find: in points (default: ${MARGINS.score}), or in wins less losses a game (default: ${MARGINS.wins})`,
        numberIn(0.01, 100),
      )
      .addHelpText("after", SIDES),
  ).action((a, b, more, options) => {
    const { sequential, by = "score", margin = MARGINS[by] } = options;
    if (options.by && !sequential) throw new InputError("--by goes with --sequential");
    if (by === "wins" && margin >= 1) throw new InputError("with --by wins, --margin is a share of the games, under 1");
    return runAndReport({
      ...options,
      kind: "compare",
      sides: [a, b, ...more],
      defaultGames: sequential ? "2000" : "60",
      defaults: { seconds: 1, threads: 1 },
      test: sequential && { by, margin },
    });
  });
}
