import { Command } from "@commander-js/extra-typings";
import { findCeiling } from "@slalom/solver";
import { GAME_ARGUMENT, loadGame } from "../options/game-files";
import { encodingOption, jsonOption } from "../options/shared";
import { print, printJson } from "../output/terminal";

export const command = new Command("ceiling")
  .description("estimate a score that no plan can exceed in a game")
  .argument("<game>", GAME_ARGUMENT)
  .addOption(jsonOption)
  .addOption(encodingOption)
  .action(async (path, { json, encoding }) => {
    const found = await findCeiling((await loadGame(path, encoding)).game);
    if (json) printJson(found);
    else print(`ceiling ${found.ceiling}, an estimate`);
  });
