import { Command } from "@commander-js/extra-typings";
import { DEFAULT_PLANNER } from "@slalom/solver/names";
import { runAndReport } from "../experiment";
import { addExperimentOptions } from "../options/experiment";
import { parseSeconds, threadsOption } from "../options/shared";

export const command = new Command("rematch")
  .description("play a contest's stored games again, and rank each new plan against the rivals' actual results")
  .argument("[planner]", "a planner, written as a side of compare", DEFAULT_PLANNER as string)
  .option("--seconds <s>", "the planner's time for each game", parseSeconds, 8)
  .addOption(threadsOption);
addExperimentOptions(command, true).action((planner, options) =>
  runAndReport({ ...options, kind: "rematch", sides: [planner] }),
);
