import { Option } from "@commander-js/extra-typings";
import { DEFAULT_RIVALS, MAX_RIVALS } from "@slalom/arena";
import { CONTEST_GAMES } from "@slalom/sim";
import { integerIn, parseSpeed } from "./options";

export const rivalsOption = new Option("--rivals <n>", "the number of rivals")
  .argParser(integerIn(0, MAX_RIVALS))
  .default(DEFAULT_RIVALS);
export const gamesOption = new Option("--games <n>", "the contest's length")
  .argParser(integerIn(1, CONTEST_GAMES))
  .default(CONTEST_GAMES);
export const speedOption = new Option("--speed <factor>", "how much faster than real time the arena runs")
  .argParser(parseSpeed)
  .default(1);
