import { type Command, Option } from "@commander-js/extra-typings";
import { MEASURES } from "@slalom/experiments/statistics";
import { runTuning } from "@slalom/experiments/tuning";
import { formatCommand } from "@slalom/runtime";
import { refuseSecretsIn } from "@slalom/runtime/secrets";
import { reportRun, withRunContext } from "../experiment";
import { addExperimentOptions, collect } from "../options/experiment";
import { integerIn, parseSeconds, parseThreads } from "../options/shared";

const MAX_TRIALS = 1000;
const MAX_CHECK_GAMES = 10_000;

const HELP = `
A parameter is one of:
  --param mode=a,b,c           a list of values
  --param depth=0..1           a range of real numbers
  --param depth=1..8:int       a range of whole numbers
  --param rate=0.001..1:log    a logarithmic range, which can also be :int
  --param width                a built-in planner's setting, over its whole range

Examples:
  ${formatCommand("tune")} 'text:./mine {depth} {mode}' --param depth=0..1 --param mode=a,b,c --start depth=0.5 --start mode=a
  ${formatCommand("tune")} raceline --param width=16..256:log --by wins

The search plays --games games (default: 60). Its winner is then checked on games that the search never saw.`;

export function register(program: Command): void {
  const command = program
    .command("tune")
    .description("search for the best values of a planner's parameters, and check them on unseen games")
    .argument("<planner>", "a built-in planner, or a program with {name} in its command for each parameter")
    .option(
      "--param <name=values>",
      "a parameter to tune; repeatable (default: a built-in planner's settings)",
      collect,
    )
    .option("--start <name=value>", "a parameter's present value, which the winner must beat; repeatable", collect)
    .option("--trials <n>", "the most candidates, or sets of values, to try", integerIn(1, MAX_TRIALS), 60)
    .addOption(
      new Option("--by <measure>", "judge by mean score, or by wins in the contest's order, which counts tie-breaks")
        .choices(MEASURES)
        .default("score" as const),
    )
    .option(
      "--check-games <n>",
      "unseen games for the check (default: as many as --games, and at least 20, or a third of a file's)",
      integerIn(1, MAX_CHECK_GAMES),
    )
    .option("--seconds <s>", "each candidate's time for each game", parseSeconds, 1)
    .option("--threads <n>", "each candidate's planner threads", parseThreads, 1)
    .addHelpText("after", HELP);
  addExperimentOptions(command).action((planner, { param: params = [], start: starts = [], ...options }) => {
    // The values become part of the planner's text, so they may hold no secret either.
    refuseSecretsIn([[planner, ...params, ...starts].join(" ")]);
    return withRunContext(options, async (context) =>
      reportRun(await runTuning({ ...options, planner, params, starts }, context), context, options),
    );
  });
}
