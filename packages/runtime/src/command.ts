/** The name is global, because the pages that Next.js renders have their own copy of this module. */
const globals = globalThis as {
  slalomCommand?: string;
  readonly document?: { readonly documentElement: { readonly dataset: { readonly command?: string } } };
};

/** A checkout has no `slalom` on the path, so commands are typed in another way there. */
export function setCommandName(name: string): void {
  globals.slalomCommand = name;
}

/** A Slalom command, as the user can paste it. A browser finds the name in an attribute of the page. */
export function formatCommand(args = ""): string {
  return `${globals.slalomCommand ?? globals.document?.documentElement.dataset.command ?? "slalom"} ${args}`.trimEnd();
}

/** Makes any text one word of a command for a POSIX shell. */
export function quoteForShell(text: string): string {
  return /^[\w.+/:@=,-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
