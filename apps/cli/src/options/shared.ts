/** Flags that several commands share, and the parsers of their values. */
import { randomInt } from "node:crypto";
import { InvalidArgumentError, Option } from "@commander-js/extra-typings";
import { MAX_GAME_ID } from "@slalom/sim";
import { countUsableCores } from "@slalom/solver/cores";
import { DEFAULT_POLICY, MAX_SECONDS, MAX_THREADS, POLICY_NAMES } from "@slalom/solver/names";

const MAX_SEED = 2 ** 31 - 1;
const MAX_START_UP_SECONDS = 600;

const makeRangeParser =
  (kind: string, form: RegExp) =>
  (least: number, most: number) =>
  (text: string): number => {
    if (form.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be ${kind} from ${least} to ${most}.`);
  };

export const numberIn = makeRangeParser("a number", /\S/);
export const integerIn = makeRangeParser("a whole number", /^\d+$/);
export const parseSpeed = numberIn(0.1, 100);
export const parsePort = integerIn(0, 65_535);
export const parseSeconds = numberIn(0.001, MAX_SECONDS);
export const parseSeed = integerIn(0, MAX_SEED);
export const parseThreads = integerIn(1, MAX_THREADS);

export const dbOption = new Option(
  "--db <file>",
  "the database file (default: SLALOM_DB, or slalom.db in the data folder)",
);
export const contestOption = new Option("--contest <id or name>", "the contest to use (default: the latest)");
export const lostOption = new Option("--lost", "only the contest's games that we played and did not win");
export const lastOption = new Option(
  "--last <n>",
  "only the contest's last N games or, with --lost, the last N that we lost",
).argParser(integerIn(1, MAX_GAME_ID));
export const jsonOption = new Option("--json", "print the result as JSON");
export const outOption = new Option("-o, --out <file>", "the file to write (default: standard output)");
export const forceOption = new Option("--force", "replace the file if it exists");
export const yesOption = new Option("-y, --yes", "do not ask for confirmation");
export const encodingOption = new Option(
  "--encoding <name>",
  "the file's encoding if it is not Unicode, such as shift_jis",
);
export const policyOption = new Option("--policy <name>", "how to choose where our optional target goes")
  .choices(POLICY_NAMES)
  .default(DEFAULT_POLICY);
export const threadsOption = new Option("--threads <n>", "the threads for planning")
  .argParser(parseThreads)
  .default(countUsableCores(), "one for each core");
export const startUpOption = new Option(
  "--start-up <seconds>",
  "a program's time for starting, on top of its budget (default: 1)",
).argParser(numberIn(0, MAX_START_UP_SECONDS));
export const seedOption = new Option("--seed <n>", "the seed for random numbers")
  .argParser(parseSeed)
  .default(randomInt(MAX_SEED), "a random one");
export const dashboardPortOption = new Option(
  "--port <port>",
  "the dashboard's port (default: 3000, or the next free one)",
).argParser(parsePort);
export const hostOption = new Option("--host <address>", "the address to listen on").default("127.0.0.1");
