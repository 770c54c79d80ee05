import type { Command } from "@commander-js/extra-typings";
import { InputError } from "@slalom/sim";
import { solverVersion } from "@slalom/solver";
import { runWorker } from "@slalom/solver/remote";
import { interruption } from "../interrupt";
import { threadsOption } from "../options";
import { loadSettings } from "../settings";
import { logWithTime } from "../terminal";

export function register(program: Command): void {
  program
    .command("worker")
    .description("plan games for bench, compare and the bot, from the Redis at REDIS_URL")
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
        signal: interruption(),
      });
    });
}
