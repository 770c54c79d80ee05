import { inspect } from "node:util";
import { Command, CommanderError } from "@commander-js/extra-typings";
import { describeError, InputError } from "@slalom/runtime";
import { hideSecrets, refuseSecretsIn } from "@slalom/runtime/secrets";
import { version } from "../../../package.json";
import { writeOutput } from "./output/stdout";
import { log } from "./output/terminal";
import { prepareSettings } from "./settings";

const EXIT_BAD_INPUT = 2;

/** The files of `commands/`, under their headings in the help and the manual. */
const GROUPS = {
  Playing: ["start", "bot", "status", "reload", "use", "stop", "alert", "web", "arena", "simulate"],
  "Single games": ["solve", "eval", "draw", "generate", "ceiling"],
  Experiments: ["bench", "compare", "rematch", "tune", "records", "runs", "worker"],
  History: ["standings", "import", "export", "fetch", "contests", "backup", "restore"],
};

/** Loads only the wanted command if there is one, so that `solve` never pays for the database or the dashboard. */
export async function addCommands(program: Command, wanted = ""): Promise<void> {
  const isKnown = Object.values(GROUPS).flat().includes(wanted);
  for (const [heading, names] of Object.entries(GROUPS))
    for (const name of names.filter((each) => !isKnown || each === wanted)) {
      const command: Command = (await import(`./commands/${name}.ts`)).command;
      program.commandsGroup(`${heading}:`).addCommand(command);
      for (const each of [command, ...command.commands]) each.copyInheritedSettings(program);
    }
}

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
    if (args[0] !== "--version") await addCommands(program, args[args[0] === "help" ? 1 : 0]);
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    const isReported = error instanceof CommanderError;
    if (isReported && error.exitCode === 0) return;
    if (!isReported) log(`error: ${hideSecrets(describeError(error))}`);
    if (process.env.SLALOM_DEBUG) console.error(hideSecrets(inspect(error)));
    process.exitCode = isReported || error instanceof InputError ? EXIT_BAD_INPUT : 1;
  }
}
