import { InputError } from "@slalom/sim";
import { findNodeAtLocation, type ParseErrorCode, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import type { z } from "zod";
import { decodeText, findLine } from "./decode";
import { findStructureProblem } from "./json-structure";
import { makeFileError, type UserFile } from "./user-file";

/** Finding a value's line takes a second parse, which is not worth the wait in a larger text. */
const MAX_LOCATED_LENGTH = 8 * 1024 * 1024;

export type JsonPath = readonly (string | number)[];

/** JSON that was copied from a chat or a page often starts with something else. */
export function refuseWrappedJson(file: UserFile, text: string): void {
  const [start = "", mark] = /^\s*(```|~~~|\/\/|\/\*|#)/.exec(text) ?? [];
  if (!mark || !/(^|\*\/)[ \t]*(\{\s*["\n]|\[\s*[[{"\d-])/m.test(text.slice(0, 4000))) return;
  const what = "```~~~".includes(mark) ? "a code fence" : "a comment";
  const cause = `it is JSON that starts with ${what}, which JSON cannot have: remove that`;
  throw makeFileError(file, findLine(text, start.length), cause);
}

/** For a kind of file that is always JSON. */
export function readJson<T>(file: UserFile, schema: z.ZodType<T>): T {
  return new JsonFile(file, decodeText(file)).read([], schema);
}

export function looksLikeJson(file: UserFile, text: string): boolean {
  refuseWrappedJson(file, text);
  return /^\s*[[{]/.test(text);
}

/** A parsed JSON file that can say on which line a value is wrong. */
export class JsonFile {
  readonly value: unknown;

  constructor(
    private readonly file: Pick<UserFile, "name">,
    private readonly text: string,
    /** The line of the file on which the text starts. */
    private readonly firstLine = 1,
  ) {
    const problem = findStructureProblem(text);
    if (problem) throw makeFileError(file, this.locate(problem.offset), problem.cause);
    try {
      this.value = JSON.parse(text);
    } catch {
      throw this.findSyntaxError();
    }
  }

  at(path: JsonPath): unknown {
    return path.reduce<unknown>(
      (value, key) => (value as Record<string, unknown> | null | undefined)?.[key],
      this.value,
    );
  }

  /** The value at `path`, checked. */
  read<T>(path: JsonPath, schema: z.ZodType<T>): T {
    const { data, error } = schema.safeParse(this.at(path), { reportInput: true });
    const issue = error?.issues[0];
    if (!issue) return data as T;
    const cause =
      issue.input === undefined ? "is missing" : issue.message.replace(/^(Invalid \w+|Too \w+): /, "is wrong: ");
    throw this.error([...path, ...issue.path.filter((key) => typeof key !== "symbol")], cause);
  }

  error(path: JsonPath, cause: string): Error {
    const tree = this.text.length <= MAX_LOCATED_LENGTH ? parseTree(this.text) : undefined;
    const node = tree && findNodeAtLocation(tree, [...path]);
    const where = path
      .map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`))
      .join("")
      .replace(/^\./, "");
    return makeFileError(this.file, node && this.locate(node.offset), `${where || "its content"} ${cause}`);
  }

  private locate(offset: number): number {
    return this.firstLine - 1 + findLine(this.text, offset);
  }

  /** `JSON.parse` does not say where the text goes wrong, so a second parser reads up to the first error. */
  private findSyntaxError(): Error {
    const onError = (code: ParseErrorCode, offset: number): never => {
      const cause = explainSyntaxError(printParseErrorCode(code), this.text.slice(offset, offset + 9));
      throw makeFileError(this.file, this.locate(offset), cause);
    };
    try {
      visit(this.text, { onError }, { disallowComments: true });
    } catch (error) {
      if (error instanceof InputError) return error;
    }
    return makeFileError(this.file, undefined, "it is not valid JSON");
  }
}

function explainSyntaxError(codeName: string, textAtError: string): string {
  if (textAtError.startsWith("```")) return "JSON cannot have a code fence: remove it";
  if (/^(\/\/|\/\*|#)/.test(textAtError)) return "JSON cannot have a comment: remove it";
  if (/^['“”‘’]/.test(textAtError)) return 'JSON takes only straight double quotes (")';
  if (/^[\]}]/.test(textAtError) && /^(Value|PropertyName)Expected$/.test(codeName))
    return `a value is missing before ${textAtError[0]}: JSON cannot have a comma after the last item`;
  const word = /^-?(NaN|Infinity)/i.exec(textAtError)?.[0];
  if (word) return `${word} is not a finite number`;
  const problem = codeName.replace(/(?<=.)[A-Z]/g, " $&").toLowerCase();
  return `it is not valid JSON (${problem})${textAtError === "" ? ", and may be cut short" : ""}`;
}
