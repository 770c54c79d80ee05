import { Option } from "@commander-js/extra-typings";
import { DEFAULT_RIVALS, MAX_RIVALS } from "@slalom/arena";
import { CONTEST_GAMES, MAX_GAME_ID } from "@slalom/sim";
import { integerIn, parseSpeed } from "./shared";

export const rivalsOption = new Option("--rivals <n>", "the number of rivals")
  .argParser(integerIn(0, MAX_RIVALS))
  .default(DEFAULT_RIVALS);
export const gamesOption = new Option("--games <n>", "the contest's length")
  .argParser(integerIn(1, MAX_GAME_ID))
  .default(CONTEST_GAMES);
export const speedOption = new Option("--speed <factor>", "how much faster than real time the arena runs")
  .argParser(parseSpeed)
  .default(1);

export const firstGameOption = new Option("--first-game <id>", "the id of the first game")
  .argParser(integerIn(1, MAX_GAME_ID))
  .default(1);
