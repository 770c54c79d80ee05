import { type Command, InvalidArgumentError, Option, type OptionValues } from "@commander-js/extra-typings";
import type { RunContext } from "@slalom/experiments";
import type { GameSource } from "@slalom/experiments/games";
import {
  dbOption,
  encodingOption,
  integerIn,
  jsonOption,
  lastOption,
  lostOption,
  parseSeed,
  parseThreads,
  startUpOption,
} from "./shared";

export const parseRunId = integerIn(1, 2 ** 31 - 1);

/** Collects the values of a flag that may be repeated. */
export const collect = (text: string, earlier: string[] | undefined): string[] => [...(earlier ?? []), text];

export const jobsOption = new Option("--jobs <n>", "the most games to play at once").argParser(parseThreads);

const UNITS_MS: Readonly<Record<string, number>> = { "": 1000, s: 1000, m: 60_000, h: 3_600_000 };

function parseDuration(text: string): number {
  const [, amount, unit = ""] = /^([\d.]+) ?([smh]?)$/.exec(text) ?? [];
  const milliseconds = Number(amount) * (UNITS_MS[unit] ?? 0);
  if (milliseconds > 0 && milliseconds < 2 ** 31) return milliseconds;
  throw new InvalidArgumentError("It must be a time such as 90s, 20m or 2h, and at most 500h.");
}

export interface ExperimentFlags extends GameSource, Pick<RunContext, "jobs" | "fresh" | "note"> {
  readonly startUp?: number;
  /** In milliseconds. */
  readonly timeLimit?: number;
  readonly json?: true;
  readonly db?: string;
}

type Extended<Args extends unknown[], Flags extends OptionValues, More> = Command<Args, Flags & More, OptionValues>;

/** Adds the flags that choose games. With `isContestOnly`, the games can come only from a contest. */
export function addGameOptions<Args extends unknown[], Flags extends OptionValues>(
  command: Command<Args, Flags, OptionValues>,
  isContestOnly = false,
): Extended<Args, Flags, GameSource> {
  if (!isContestOnly)
    command
      .option("--games <n or file>", "a number of generated games, a file, or standard, hard, crowded or tuning")
      .option("--family <name>", "a family to generate, or ordinary (the default), crowded or all; repeatable", collect)
      .addOption(encodingOption);
  command
    .option("--contest <id or name>", `take a stored contest's games${isContestOnly ? " (default: the latest)" : ""}`)
    .addOption(lostOption)
    .addOption(lastOption)
    .option("--seed <n>", "the seed of generated games and of the planners (default: a game's own, or 1)", parseSeed);
  return command as Extended<Args, Flags, GameSource>;
}

/** Adds the flags that `bench`, `compare`, `tune` and `rematch` share. */
export function addExperimentOptions<Args extends unknown[], Flags extends OptionValues>(
  command: Command<Args, Flags, OptionValues>,
  isContestOnly = false,
): Extended<Args, Flags, ExperimentFlags> {
  addGameOptions(command, isContestOnly)
    .addOption(jobsOption)
    .addOption(startUpOption)
    .option("--time-limit <time>", "stop and report after this long in all, such as 90s, 20m or 2h", parseDuration)
    .option("--fresh", "start anew, and use no stored result")
    .option("--note <text>", "a note to keep with the run")
    .addOption(jsonOption)
    .addOption(dbOption);
  return command as Extended<Args, Flags, ExperimentFlags>;
}
