/** Writes docs/commands.md from the definitions of the commands and the settings. `npm run manual` saves it. */
import { Command, type CommandUnknownOpts, Help, type Option } from "@commander-js/extra-typings";
import { COMMANDS } from "./run-command";
import { SETTINGS } from "./settings-schema";

const INTRODUCTION = `<!-- \`npm run manual\` writes this page from the commands' definitions. -->

# Commands and settings

In a checkout, run a command as \`npm run -s slalom -- COMMAND\`. In an [installed copy](installing.md), run it as
\`slalom COMMAND\`. Results go to standard output, and logs to standard error. A file named \`-\` is standard input.
The exit code is 0 for success, 2 for bad input, 130 for an interrupted experiment, and 1 for any other failure.`;

const SETTINGS_RULE = `A setting comes from the environment, or else from the file [\`.env\`](formats.md#env) in the current folder,
or else from the checkout's \`.env\`. A \`TOKEN\` in one file is never paired with the \`GAME_SERVER\` of the other.`;

const ONLY_ENVIRONMENT = `Some variables are read only from the environment. \`HTTP_PROXY\`, \`HTTPS_PROXY\`, \`ALL_PROXY\` and \`NO_PROXY\`
choose a proxy. \`SLALOM_DATA\` moves the [data folder](installing.md#where-data-goes), and \`SLALOM_DEBUG=1\` adds a stack
trace to an error.`;

const help = new Help();
const toSentence = (text: string): string => `${text.replace(/^./, (first) => first.toUpperCase()).replaceAll("<", "\\<")}.`;
const describeOption = (option: Option): string => `- \`${option.flags}\`: ${toSentence(help.optionDescription(option))}`;
const listOptions = (command: CommandUnknownOpts): Option[] => command.options.filter(({ hidden }) => !hidden);
const listCommands = (parent: CommandUnknownOpts): CommandUnknownOpts[] =>
  parent.commands.flatMap((command) => [command, ...listCommands(command)]);
const getFullName = ({ parent }: CommandUnknownOpts, name: string): string => (parent?.parent ? `${parent.name()} ${name}` : name);

export async function writeManual(): Promise<string> {
  const program = new Command();
  for (const load of Object.values(COMMANDS)) (await load()).register(program);
  const commands = listCommands(program);
  // A flag is listed once if it has the same help in several commands, and no other help anywhere is as common.
  const options = commands.flatMap(listOptions);
  const countUses = (option: Option): number => options.filter((other) => describeOption(other) === describeOption(option)).length;
  const shared = new Map<string, string>();
  for (const option of options.toSorted((a, b) => countUses(b) - countUses(a)))
    if (countUses(option) > 1 && !shared.has(`${option.long}`)) shared.set(`${option.long}`, describeOption(option));
  const isShared = (option: Option): boolean => shared.get(`${option.long}`) === describeOption(option);

  const describeCommand = (command: CommandUnknownOpts): string[] => {
    const usage = help.subcommandTerm(command).replace(" [options]", "");
    const names = listOptions(command).flatMap((option) => (isShared(option) ? `\`${option.long}\`` : []));
    const own = [
      ...help.visibleArguments(command).map((each) => `- \`${each.name()}\`: ${toSentence(help.argumentDescription(each))}`),
      ...listOptions(command).flatMap((option) => (isShared(option) ? [] : describeOption(option))),
    ];
    const sharing = names.length > 0 ? ` It takes ${new Intl.ListFormat("en-GB").format(names)}.` : "";
    return [`### \`${getFullName(command, usage)}\``, toSentence(command.description()) + sharing, own.join("\n")];
  };
  const settings = Object.entries(SETTINGS.shape).map(([name, { description }]) => `- \`${name}\`: ${description}.`);
  const sections = [
    [INTRODUCTION, "## Commands", ...commands.flatMap(describeCommand)],
    ["## Flags that commands share", [...shared.values()].sort().join("\n")],
    ["## Settings", SETTINGS_RULE, settings.join("\n"), ONLY_ENVIRONMENT],
  ];
  return `${sections.flat().filter(Boolean).join("\n\n")}\n`;
}
