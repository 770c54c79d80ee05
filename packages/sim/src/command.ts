interface Globals {
  readonly process?: { readonly env?: { readonly SLALOM_COMMAND?: string } };
  readonly document?: { readonly documentElement: { readonly dataset: { readonly command?: string } } };
}

/**
 * A Slalom command, as the user can paste it. A checkout has no `slalom` on the path, so its launcher names the
 * replacement in SLALOM_COMMAND. The dashboard passes that on to the browser in an attribute of the page.
 */
export function formatCommand(args = ""): string {
  const { process, document } = globalThis as Globals;
  return `${process?.env?.SLALOM_COMMAND || document?.documentElement.dataset.command || "slalom"} ${args}`.trimEnd();
}

/** Makes any text one word of a command for a POSIX shell. */
export function quoteForShell(text: string): string {
  return /^[\w.+/:@=,-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
