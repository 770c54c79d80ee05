/** Puts parameter values into a program's command, in place of `{name}`, as text and never as shell code. */
import { InputError, quoteForShell } from "@slalom/runtime";
import type { Values } from "./parameters";

type Quote = "" | "'" | '"';

/** No shell gives these characters a meaning. */
const PLAIN_VALUE = /^[\w.+/:@-]+$/;
/** What decides the quoting, and a placeholder. `${name}` belongs to the shell. */
const TOKEN = /\\['"\\]|['"]|(?<!\$)\{([a-z][\w-]*)\}/gi;

/** Throws unless the command's placeholders are just the parameters. Other braces are fine inside quotes, as for awk. */
export function checkTemplate(command: string, names: readonly string[]): void {
  const used = new Set<string>();
  replacePlaceholders(command, (name, quote) => {
    if (quote === "" && !names.includes(name))
      throw new InputError(`the command has {${name}}, but there is no --param ${name}=...`);
    used.add(name);
    return "";
  });
  const unused = names.find((name) => !used.has(name));
  if (unused) throw new InputError(`the command must have {${unused}} where the value of ${unused} goes`);
}

/**
 * A value with any special character goes into a shell variable at the start of the command, and the placeholder refers
 * to that variable. A shell does not run what a variable holds.
 */
export function fillTemplate(command: string, values: Values): string {
  const assignments = new Set<string>();
  const filled = replacePlaceholders(command, (name, quote) => {
    if (!Object.hasOwn(values, name)) return `{${name}}`;
    const text = String(values[name]);
    if (PLAIN_VALUE.test(text)) return text;
    if (process.platform === "win32")
      throw new InputError(`on Windows, a value of ${name} can have only letters, digits and . + - _ / : @`);
    const variable = `slalom_value_${Object.keys(values).indexOf(name) + 1}`;
    assignments.add(`${variable}=${quoteForShell(text)}; `);
    // Any open quotation is closed around the reference.
    return `${quote}"$${variable}"${quote}`;
  });
  return [...assignments, filled].join("");
}

function replacePlaceholders(command: string, replace: (name: string, quote: Quote) => string): string {
  let quote: Quote = "";
  return command.replace(TOKEN, (token, name: string | undefined) => {
    if (name) return replace(name, quote);
    // Inside single quotes a backslash escapes nothing.
    const mark = quote === "'" ? token.at(-1) : token;
    if (mark === quote) quote = "";
    else if (quote === "" && (mark === "'" || mark === '"')) quote = mark;
    return token;
  });
}
