import type { Command } from "@commander-js/extra-typings";
import { drawFlight } from "@slalom/formats";
import { GAME_ARGUMENT, loadGameAndPlan, PLAN_ARGUMENT } from "../options/game-files";
import { encodingOption, forceOption, outOption } from "../options/shared";
import { save } from "../output/save";

export function register(program: Command): void {
  program
    .command("draw")
    .description("draw a plan being flown, as an animated SVG picture that any browser shows")
    .argument("<game>", GAME_ARGUMENT)
    .argument("<plan>", PLAN_ARGUMENT)
    .addOption(outOption)
    .addOption(forceOption)
    .addOption(encodingOption)
    .action(async (gamePath, planPath, { out, force, encoding }) => {
      const { game, plan } = await loadGameAndPlan(gamePath, planPath, "contest", encoding);
      await save([drawFlight(game, plan)], out, force);
    });
}
