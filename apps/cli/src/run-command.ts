import { inspect } from "node:util";
import { Command, CommanderError } from "@commander-js/extra-typings";
import { describeError, InputError } from "@slalom/runtime";
import { hideSecrets, refuseSecretsIn } from "@slalom/runtime/secrets";
import { version } from "../../../package.json";
import { writeOutput } from "./output/stdout";
import { EXIT_BAD_INPUT, log } from "./output/terminal";
import { prepareSettings } from "./settings";

/** Only the command that is run gets loaded, so `solve` never pays for the database or the dashboard. */
export const COMMANDS: Record<string, () => Promise<{ register: (program: Command) => void }>> = {
  start: () => import("./commands/start"),
  bot: () => import("./commands/bot"),
  status: () => import("./commands/status"),
  reload: () => import("./commands/reload"),
  use: () => import("./commands/use"),
  stop: () => import("./commands/stop"),
  alert: () => import("./commands/alert"),
  web: () => import("./commands/web"),
  arena: () => import("./commands/arena"),
  simulate: () => import("./commands/simulate"),
  solve: () => import("./commands/solve"),
  eval: () => import("./commands/eval"),
  draw: () => import("./commands/draw"),
  generate: () => import("./commands/generate"),
  ceiling: () => import("./commands/ceiling"),
  bench: () => import("./commands/bench"),
  compare: () => import("./commands/compare"),
  rematch: () => import("./commands/rematch"),
  tune: () => import("./commands/tune"),
  records: () => import("./commands/records"),
  runs: () => import("./commands/runs"),
  worker: () => import("./commands/worker"),
  standings: () => import("./commands/standings"),
  import: () => import("./commands/import"),
  export: () => import("./commands/export"),
  fetch: () => import("./commands/fetch"),
  contests: () => import("./commands/contests"),
  backup: () => import("./commands/backup"),
  restore: () => import("./commands/restore"),
};

/** Runs the command that `args` name. A failure is printed, and sets the process's exit code. */
export async function runCommand(args: readonly string[]): Promise<void> {
  const program = new Command("slalom")
    .description("A bot, practice arena and team dashboard for the Tenka1 Game Battle Contest 2024")
    .version(version)
    .exitOverride()
    .hook("preAction", (_, command) => prepareSettings(command.name()).then(() => refuseSecretsIn(args)))
    .configureOutput({
      writeOut: (text) => void writeOutput(text),
      outputError: (message) => log(message.trim().replace(/\n/g, " ")),
    });

  try {
    // Commands share option objects, so a command's help has the right headings only if no other command is registered.
    const wanted = args[args[0] === "help" ? 1 : 0];
    const needsAll = wanted !== "--version" && !Object.hasOwn(COMMANDS, `${wanted}`);
    for (const [name, load] of Object.entries(COMMANDS))
      if (needsAll || name === wanted) (await load()).register(program);
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
    } else {
      log(`error: ${hideSecrets(describeError(error))}`);
      if (process.env.SLALOM_DEBUG) console.error(hideSecrets(inspect(error)));
      process.exitCode = error instanceof InputError ? EXIT_BAD_INPUT : 1;
    }
  }
}
