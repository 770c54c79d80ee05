import { Command, Option } from "@commander-js/extra-typings";
import { MEASURES } from "@slalom/experiments/statistics";
import { runTuning } from "@slalom/experiments/tuning";
import { refuseSecretsIn } from "@slalom/runtime/secrets";
import { reportRun, withRunContext } from "../experiment";
import { addExperimentOptions, collect } from "../options/experiment";
import { integerIn, parseSeconds, parseThreads } from "../options/shared";

const MAX_TRIALS = 1000;
const MAX_CHECK_GAMES = 10_000;

export const command = new Command("tune")
  .description("search for the best values of a planner's parameters, on 60 games by default")
  .argument("<planner>", "a built-in planner, or a program with {name} in its command for each parameter")
  .option(
    "--param <name=values>",
    "a parameter to tune, as a list (mode=a,b,c), a range (depth=0..1), whole numbers (depth=1..8:int), a logarithmic range (rate=0.001..1:log), or a built-in setting's whole range (width); repeatable (default: all of a built-in planner's settings)",
    collect,
  )
  .option("--start <name=value>", "a parameter's present value, which the winner must beat; give all or none", collect)
  .option("--trials <n>", "the most sets of values to try", integerIn(1, MAX_TRIALS), 60)
  .addOption(
    new Option("--by <measure>", "judge by mean score, or by wins, which count tie-breaks")
      .choices(MEASURES)
      .default("score" as const),
  )
  .option(
    "--check-games <n>",
    "unseen games on which to check the winner (default: as many as --games and at least 20, or a third of a file, suite or contest)",
    integerIn(1, MAX_CHECK_GAMES),
  )
  .option("--seconds <s>", "each candidate's time for each game", parseSeconds, 1)
  .option("--threads <n>", "each candidate's planner threads", parseThreads, 1);
addExperimentOptions(command).action((planner, { param: params = [], start: starts = [], ...options }) => {
  // The values become part of the planner's text, so they may hold no secret either.
  refuseSecretsIn([[planner, ...params, ...starts].join(" ")]);
  return withRunContext(options, async (context) =>
    reportRun(await runTuning({ ...options, planner, params, starts }, context), context, options),
  );
});
