import type { Command, OptionValues } from "@commander-js/extra-typings";
import { dbOption, encodingOption, integerIn, jsonOption, parseSeed, parseThreads, startUpOption } from "./shared";

export const parseRunId = integerIn(1, 2 ** 31 - 1);

/** Collects the values of a flag that may be repeated. */
export const collect = (text: string, earlier: string[] | undefined): string[] => [...(earlier ?? []), text];

export interface ExperimentFlags {
  readonly games?: string;
  readonly contest?: string;
  readonly seed: number;
  readonly jobs?: number;
  readonly startUp?: number;
  readonly fresh?: true;
  readonly note?: string;
  readonly json?: true;
  readonly encoding?: string;
  readonly db?: string;
}

/** Adds the flags that `bench`, `compare` and `tune` share. */
export function addExperimentOptions<Args extends unknown[], Flags extends OptionValues>(
  command: Command<Args, Flags, OptionValues>,
): Command<Args, Flags & ExperimentFlags, OptionValues> {
  command
    .option(
      "--games <n or file>",
      "a number of generated games, a games file, or a built-in suite: standard, hard or tuning",
    )
    .option("--contest <id or name>", "take the games from a stored contest; a number in --games then limits them")
    .option("--seed <n>", "the seed of generated games and of the planners", parseSeed, 1)
    .option("--jobs <n>", "games to play at once, as far as there are cores for them", parseThreads)
    .addOption(startUpOption)
    .option("--fresh", "start anew, even if the same run was interrupted")
    .option("--note <text>", "a note to keep with the run")
    .addOption(jsonOption)
    .addOption(encodingOption)
    .addOption(dbOption);
  return command as Command<Args, Flags & ExperimentFlags, OptionValues>;
}
