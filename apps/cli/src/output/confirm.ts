import { createInterface } from "node:readline";
import { InputError } from "@slalom/runtime";
import { escapeControls, log } from "./terminal";

/** Throws unless the user answers yes. `outcome` starts the error's message, as in "nothing was deleted". */
export async function confirm(question: string, outcome: string): Promise<void> {
  process.stderr.write(escapeControls(`${question} [y/N] `));
  const { value: answer } = await createInterface({ input: process.stdin })[Symbol.asyncIterator]().next();
  if (answer === undefined) log("");
  if (!/^y(es)?$/i.test(answer?.trim() ?? "")) throw new InputError(`${outcome}: answer y, or add --yes`);
}
