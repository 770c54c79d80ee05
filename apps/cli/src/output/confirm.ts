import { createInterface } from "node:readline";
import { InputError } from "@slalom/sim";
import { log, printable } from "./terminal";

/** Throws unless the user answers yes. */
export async function confirmDeletion(what: string): Promise<void> {
  process.stderr.write(printable(`Delete ${what} for good? [y/N] `));
  const { value: answer } = await createInterface({ input: process.stdin })[Symbol.asyncIterator]().next();
  if (answer === undefined) log("");
  if (!/^y(es)?$/i.test(answer?.trim() ?? "")) throw new InputError("nothing was deleted: answer y, or add --yes");
}
