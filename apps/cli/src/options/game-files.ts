/** The arguments of the commands that take a game, or a game and a plan for it. */
import { loadFile, readGame, readPlan, readSeed, type Strictness } from "@slalom/formats";
import { type Game, type Plan, parseGame } from "@slalom/sim";

export const GAME_ARGUMENT =
  "a game: a saved state or result response, or the organisers' plain text; - is standard input";
export const PLAN_ARGUMENT = "a plan: a JSON array, one angle on each line, or a saved eval request or result response";

export async function loadGame(path: string, encoding: string | undefined): Promise<Game> {
  return parseGame(readGame(await loadFile(path, "game", encoding), "contest"));
}

/** A game that Slalom wrote from an experiment has the seed that it was played with. */
export async function loadSeededGame(
  path: string,
  encoding: string | undefined,
): Promise<{ game: Game; seed: number | undefined }> {
  const file = await loadFile(path, "game", encoding);
  return { game: parseGame(readGame(file, "contest")), seed: readSeed(file) };
}

/** One file may hold both, and is then read once, since it may be standard input. */
export async function loadGameAndPlan(
  gamePath: string,
  planPath: string,
  strictness: Strictness,
  encoding: string | undefined,
): Promise<{ game: Game; plan: Plan }> {
  const gameFile = await loadFile(gamePath, "game", encoding);
  const game = parseGame(readGame(gameFile, strictness));
  const planFile = planPath === gamePath ? gameFile : await loadFile(planPath, "plan", encoding);
  return { game, plan: readPlan(planFile).map(Number) };
}
