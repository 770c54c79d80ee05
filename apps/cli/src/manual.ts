/** Writes docs/commands.md from the definitions of the commands and the settings. `npm run manual` saves it. */
import { Command, type CommandUnknownOpts, Help } from "@commander-js/extra-typings";
import { addCommands } from "./run-command";
import { SETTINGS } from "./settings-schema";

const INTRODUCTION = `<!-- \`npm run manual\` writes this page from the commands' definitions. -->

# Commands and settings

In a checkout, run a command as \`npm run -s slalom -- COMMAND\`. In an [installed copy](installing.md), run it as
\`slalom COMMAND\`. Results go to standard output, and logs to standard error. A file named \`-\` is standard input.
The exit code is 0 for success, 2 for bad input, 130 for an interrupted experiment, and 1 for any other failure.
Each command also takes some of the [shared flags](#shared-flags), and its \`--help\` lists all that it takes.`;

const SETTINGS_TEXT = `## Settings

A setting comes from the environment, or else from the file [\`.env\`](formats.md#env) in the current folder,
or else from the checkout's \`.env\`. A \`TOKEN\` in one file is never paired with the \`GAME_SERVER\` of the other.

${Object.entries(SETTINGS.shape)
  .map(([name, { description }]) => `- \`${name}\`: ${description}.\n`)
  .join("")}
Some variables are read only from the environment. \`HTTP_PROXY\`, \`HTTPS_PROXY\`, \`ALL_PROXY\` and \`NO_PROXY\`
choose a proxy. \`SLALOM_DATA\` moves the [data folder](installing.md#where-data-goes), and \`SLALOM_DEBUG=1\` adds a stack
trace to an error.`;

/** A longer list of the commands that take a flag is of no use to a reader. */
const MOST_NAMED = 6;

const help = new Help();
const toSentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1).replaceAll("<", "\\<")}.`;
const listCommands = (parent: CommandUnknownOpts): CommandUnknownOpts[] =>
  parent.commands.flatMap((command) => [command, ...listCommands(command)]);

/** A subcommand's name or usage begins with its parent's name. */
function quote({ parent }: CommandUnknownOpts, term: string): string {
  return `\`${parent?.parent ? `${parent.name()} ` : ""}${term.replace(" [options]", "")}\``;
}

/** The flags, and the arguments that have a default. The command's description explains the other arguments. */
function listItems(command: CommandUnknownOpts): string[] {
  const items = [
    ...command.registeredArguments
      .map((each) => [each.name(), help.argumentDescription(each)])
      .filter(([, text]) => text?.includes("default:")),
    ...command.options.map((option) => [option.flags, help.optionDescription(option)]),
  ];
  return items.map(([term, text = ""]) => `- \`${term}\`: ${toSentence(text)}\n`);
}

export async function writeManual(): Promise<string> {
  const program = new Command();
  await addCommands(program);
  const commands = listCommands(program).filter((each) => each.commands.length === 0 || each.options.length > 0);

  // Each flag is listed once, under the commands that take it.
  const itemsByTakers = new Map([["Many commands", ""]]);
  for (const item of new Set(commands.flatMap(listItems))) {
    const takers = commands.filter((each) => listItems(each).includes(item)).map((each) => quote(each, each.name()));
    const names = takers.length > MOST_NAMED ? "Many commands" : takers.join(", ");
    itemsByTakers.set(names, (itemsByTakers.get(names) ?? "") + item);
  }
  const paragraphs = [
    INTRODUCTION,
    "## Commands",
    ...commands.flatMap((command) => [
      `${quote(command, help.subcommandTerm(command))}: ${toSentence(command.description())}`,
      itemsByTakers.get(quote(command, command.name())) ?? "",
    ]),
    "## Shared flags",
    ...[...itemsByTakers].flatMap(([names, items]) => (/^`[^`]+`$/.test(names) ? [] : [`${names}:`, items])),
    SETTINGS_TEXT,
  ];
  return paragraphs.flatMap((text) => (text ? `${text.trimEnd()}\n` : [])).join("\n");
}
