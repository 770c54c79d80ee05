import type { Command } from "@commander-js/extra-typings";
import { loadFile, readGame } from "@slalom/formats";
import { parseGame } from "@slalom/sim";
import { findCeiling } from "@slalom/solver";
import { encodingOption, jsonOption } from "../options/shared";
import { log, print, printJson } from "../output/terminal";

export function register(program: Command): void {
  program
    .command("ceiling")
    .description("estimate a score that no plan will pass in a game")
    .argument("<game>", "a saved state or result response, or the organisers' plain text; - is standard input")
    .addOption(jsonOption)
    .addOption(encodingOption)
    .action(async (path, { json, encoding }) => {
      const found = await findCeiling(
        parseGame(readGame(await loadFile(path, "game", encoding, (message) => log(`warning: ${message}`)), "contest")),
      );
      if (json) printJson(found);
      else print(`ceiling ${found.ceiling}, an estimate`);
    });
}
