import type { Command } from "@commander-js/extra-typings";
import { runWorker } from "@slalom/experiments/remote";
import { InputError } from "@slalom/sim";
import { solverVersion } from "@slalom/solver";
import { threadsOption } from "../options/shared";
import { logWithTime } from "../output/terminal";
import { watchInterruption } from "../processes/signals";
import { loadSettings } from "../settings";

export function register(program: Command): void {
  program
    .command("worker")
    .description("plan games for bench, compare, tune and the bot, which send them through REDIS_URL")
    .addOption(threadsOption)
    .option("--name <name>", "what to call this worker (default: its host and process id)")
    .action(async ({ threads, name }) => {
      const { REDIS_URL: url } = await loadSettings();
      if (!url) throw new InputError("REDIS_URL is not set, in the environment or in .env");
      await runWorker({
        url,
        name,
        cores: threads,
        version: solverVersion(),
        log: logWithTime,
        signal: watchInterruption(),
      });
    });
}
