import { Command } from "@commander-js/extra-typings";
import { drawFlight } from "@slalom/formats";
import { addGameAndPlan, loadFlight } from "../options/game-files";
import { forceOption, outOption } from "../options/shared";
import { save } from "../output/save";

export const command = addGameAndPlan(new Command("draw"))
  .description("draw a plan being flown, as an animated SVG picture that any browser shows")
  .addOption(outOption)
  .addOption(forceOption)
  .action(async (game, plan, { out, force, encoding }) => {
    await save([drawFlight(...(await loadFlight([game, plan], "contest", encoding)))], out, force);
  });
