/** The arguments of the commands that take a game, or a game and a plan for it. */
import type { Command } from "@commander-js/extra-typings";
import { loadFile, readGame, readPlan, readSeed, type Strictness } from "@slalom/formats";
import { type Game, parseGame } from "@slalom/sim";
import { encodingOption } from "./shared";

export const GAME_ARGUMENT =
  "a game: a saved state or result response, or the organisers' plain text; - is standard input";

/** A game that Slalom wrote from an experiment has the seed that it was played with. */
export async function loadGame(path: string, encoding?: string): Promise<{ game: Game; seed?: number }> {
  const file = await loadFile(path, "game", encoding);
  return { game: parseGame(readGame(file, "contest")), seed: readSeed(file) };
}

export const addGameAndPlan = (command: Command): Command<[string, string], { encoding?: string }> =>
  command
    .argument("<game>", GAME_ARGUMENT)
    .argument("<plan>", "a plan: a JSON array, one angle on each line, or a saved result response")
    .addOption(encodingOption);

/** One file may hold both, and is then read once, since it may be standard input. */
export async function loadFlight(
  paths: [string, string],
  rules: Strictness,
  encoding?: string,
): Promise<[Game, number[]]> {
  const gameFile = await loadFile(paths[0], "game", encoding);
  const planFile = paths[1] === paths[0] ? gameFile : await loadFile(paths[1], "plan", encoding);
  return [parseGame(readGame(gameFile, rules)), readPlan(planFile).map(Number)];
}
