import { Command } from "@commander-js/extra-typings";
import { InputError } from "@slalom/runtime";
import { watchInterruption } from "@slalom/runtime/supervisor";
import { getOwnBuild, parseProgram } from "@slalom/solver";
import { collect } from "../options/experiment";
import { threadsOption } from "../options/shared";
import { logWithTime as log } from "../output/terminal";
import { loadSettings } from "../settings";

export const command = new Command("worker")
  .description("plan games for experiments and for the bot, which send them through REDIS_URL")
  .option(
    "--planner <program>",
    "a program to run besides the built-in planners, such as 'text:./mine {depth}'; repeatable",
    collect,
  )
  .addOption(threadsOption)
  .option("--name <name>", "what to call this worker (default: its host and process id)")
  .action(async ({ planner: programs = [], threads: cores, name }) => {
    const { REDIS_URL: url } = await loadSettings();
    if (!url) throw new InputError("REDIS_URL is not set, in the environment or in .env");
    if (!programs.every(parseProgram))
      throw new InputError(
        "--planner takes 'cmd:COMMAND' or 'text:COMMAND': a worker always has the built-in planners",
      );
    const { runWorker } = await import("@slalom/experiments/remote");
    await runWorker({ url, name, cores, programs, log, version: getOwnBuild().version, signal: watchInterruption() });
  });
