import { describeError } from "@slalom/runtime";
import { parse } from "lossless-json";
import type { z } from "zod";
import { countChar, decodeText } from "./decode";
import { makeFileError, type Named, type Place, type UserFile } from "./user-file";

/** More values than this would not fit in memory. */
const MAX_VALUES = 20_000_000;
const USUAL_MISTAKES = "JSON has no comments, code fences, single quotes, NaN or comma after a last item";

/** For a kind of file that is always JSON. */
export function readJson<T>(file: UserFile, schema: z.ZodType<T>): T {
  return checkJson(file, parseJson(file, decodeText(file)), schema);
}

/** `JSON.parse` would keep the last of two equal keys in silence. `firstLine` is the line on which the text starts. */
export function parseJson(file: Named, text: string, firstLine = 1): unknown {
  if (countChar(text, ",") >= MAX_VALUES)
    throw makeFileError(file, undefined, `it is over the limit of ${MAX_VALUES} values`);
  try {
    return parseAsWritten(text) ?? parse(text, null, Number);
  } catch (error) {
    if (error instanceof RangeError) throw makeFileError(file, undefined, "it nests too deeply");
    const [cause = "", position] = describeError(error).split(/ at position (\d+)$/);
    const hint = cause.endsWith("end of input") ? "It may be cut short" : USUAL_MISTAKES;
    const line = firstLine + countChar(text, "\n", Number(position));
    throw makeFileError(file, line, `it is not valid JSON: ${cause.replace(/\s/g, " ")}. ${hint}`);
  }
}

/** Text that `JSON.stringify` gives back, such as an export, has no key twice. The built-in parser is far quicker. */
function parseAsWritten(text: string): unknown {
  try {
    const value = JSON.parse(text);
    return JSON.stringify(value) === text.replaceAll("\n", "") ? value : undefined;
  } catch {
    return undefined;
  }
}

/** An error names the path of the first value that is wrong. */
export function checkJson<T>(file: Named, value: unknown, schema: z.ZodType<T>, place?: Place): T {
  const { data, error } = schema.safeParse(value, { reportInput: true });
  const issue = error?.issues[0];
  if (!issue) return data as T;
  const path = issue.path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`)).join("");
  const cause = issue.input === undefined ? "is missing" : issue.message.replace(/^(Invalid|Too) \w+: /, "is wrong: ");
  throw makeFileError(file, place, `${path.replace(/^\./, "") || "its content"} ${cause}`);
}
