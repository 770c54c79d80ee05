let commandName = "slalom";

/** A checkout has no `slalom` on the path, so commands are typed in another way there. */
export function setCommandName(name: string): void {
  commandName = name;
}

/** A Slalom command, as the user can paste it. */
export function formatCommand(args = ""): string {
  return `${commandName} ${args}`.trimEnd();
}

/** Makes any text one word of a command for a POSIX shell. */
export function quoteForShell(text: string): string {
  return /^[\w.+/:@=,-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
