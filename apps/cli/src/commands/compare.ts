import type { Command } from "@commander-js/extra-typings";
import { parseSide } from "@slalom/experiments";
import { runAndReport } from "../experiment";
import { experimentOptions } from "../options/experiment";
import { numberIn, parseSeconds, parseThreads } from "../options/shared";

const SIDES = `
A side is one of:
  raceline, beam:seconds=2,width=64   a planner, with any settings
  run:12, run:12:b                    a stored run, or its second side
  'cmd:python3 bot.py'                a program that reads a state response on standard input, and prints a plan
  'text:./bot $SLALOM_SECONDS'        the same, reading the organisers' plain text`;

export function register(program: Command): void {
  experimentOptions(
    program
      .command("compare")
      .description("play two sides on the same games and seeds, and tell whether they differ")
      .argument("<a>")
      .argument("<b>")
      .option("--seconds <s>", "each side's budget for each game", parseSeconds, 1)
      .option("--threads <n>", "each side's planner threads", parseThreads, 1)
      .option("--sequential", "stop as soon as one side is better, or neither is by --margin")
      .option("--margin <points>", "the least difference that the sequential test must find", numberIn(0.01, 100), 0.5)
      .addHelpText("after", SIDES),
  ).action((a, b, options) =>
    runAndReport({
      ...options,
      kind: "compare",
      defaultGames: options.sequential ? "2000" : "60",
      margin: options.sequential ? options.margin : undefined,
      sides: [a, b].map((side) => parseSide(side, options)),
    }),
  );
}
