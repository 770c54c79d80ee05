import type { Command } from "@commander-js/extra-typings";
import { type Bot, startBot } from "@slalom/bot";
import { lockForBot } from "@slalom/db";
import { GameClient } from "@slalom/protocol";
import { PlannerPool } from "@slalom/solver";
import { keepHeapFlat } from "../flat-heap";
import { interruption } from "../interrupt";
import { dbOption, parseSpeed, plannerOption, policyOption, seedOption, threadsOption } from "../options";
import { credentialsOf, loadSettings } from "../settings";
import { logWithTime } from "../terminal";
import { withDatabase } from "../with-database";
import { connectToWorkers } from "../workers";

/** A write that finds the database locked is tried again later, since waiting would block the bot's clock. */
const PATIENCE_MS = 10;

export function register(program: Command): void {
  program
    .command("bot")
    .description("play the server named by GAME_SERVER and TOKEN, from the environment or .env")
    .addOption(dbOption)
    .addOption(plannerOption)
    .addOption(policyOption)
    .addOption(threadsOption)
    .addOption(seedOption)
    .option("--speed <factor>", "the arena's --speed, to keep its pace before a game has shown it", parseSpeed)
    .action(async ({ planner, policy, threads, seed, speed, ...options }) => {
      keepHeapFlat();
      const signal = interruption();
      const settings = await loadSettings();
      const client = new GameClient(credentialsOf(settings));
      let bot: Bot | undefined;
      const pool = new PlannerPool({
        threads,
        onFailure: (cause) => bot?.warn(`replacing a planner thread: ${cause}`),
      });

      await withDatabase(
        options.db,
        async (db, file) => {
          const unlock = lockForBot(file);
          const workers = settings.REDIS_URL ? await connectToWorkers(settings.REDIS_URL, logWithTime) : undefined;
          void workers?.dispatcher
            .callRoll()
            .catch((error: Error) => bot?.warn(`playing alone for now: ${error.message}`));
          bot = startBot({
            client,
            db,
            solver: workers?.reinforce(pool) ?? pool,
            planner,
            policy,
            seed,
            speed,
            signal,
            log: logWithTime,
          });
          await bot.done.finally(unlock);
        },
        { patience: PATIENCE_MS },
      );
    });
}
