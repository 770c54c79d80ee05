import { findNodeAtLocation, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import type { z } from "zod";
import { lineAt } from "./decode";
import { fileError, type UserFile } from "./user-file";

/** Our own formats nest six deep. */
const MAX_NESTING = 32;
/** Finding a value's line takes a second parse, which is not worth the wait in a larger text. */
const MAX_LOCATED_LENGTH = 8 * 1024 * 1024;

export type JsonPath = readonly (string | number)[];

/** JSON that was copied from a chat or a page often starts with something else. */
export function refuseWrappedJson(file: UserFile, text: string): void {
  const [start = "", mark] = /^\s*(```|~~~|\/\/|\/\*|#)/.exec(text) ?? [];
  if (!mark || !/(^|\*\/)[ \t]*(\{\s*["\n]|\[\s*[[{"\d-])/m.test(text.slice(0, 4000))) return;
  const what = "```~~~".includes(mark) ? "a code fence" : "a comment";
  throw fileError(
    file,
    lineAt(text, start.length),
    `it is JSON that starts with ${what}, which JSON cannot have: remove that`,
  );
}

export function looksLikeJson(file: UserFile, text: string): boolean {
  refuseWrappedJson(file, text);
  return /^\s*[[{]/.test(text);
}

/** A parsed JSON file that can say on which line a value is wrong. */
export class JsonFile {
  readonly value: unknown;

  constructor(
    private readonly file: UserFile,
    private readonly text: string,
    /** The line of the file on which the text starts. */
    private readonly firstLine = 1,
  ) {
    this.checkNesting();
    try {
      this.value = JSON.parse(text);
    } catch {
      throw this.syntaxError();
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
    return fileError(this.file, node && this.lineOf(node.offset), `${where || "its content"} ${cause}`);
  }

  private lineOf(offset: number): number {
    return this.firstLine - 1 + lineAt(this.text, offset);
  }

  private checkNesting(): void {
    const { text } = this;
    let [depth, isInString] = [0, false];
    for (let at = 0; at < text.length; at++) {
      const char = text[at];
      if (isInString && char === "\\") at++;
      else if (char === '"') isInString = !isInString;
      else if (!isInString && (char === "]" || char === "}")) depth--;
      else if (!isInString && (char === "[" || char === "{") && ++depth > MAX_NESTING) {
        throw fileError(this.file, this.lineOf(at), `it nests deeper than the limit of ${MAX_NESTING} levels`);
      }
    }
  }

  private syntaxError(): Error {
    const errors: ParseError[] = [];
    if (this.text.length <= MAX_LOCATED_LENGTH) parseTree(this.text, errors, { disallowComments: true });
    const [error] = errors;
    if (!error) return fileError(this.file, undefined, "it is not valid JSON, and may be cut short");
    const mark = /^(```|\/\/|\/\*|#)/.exec(this.text.slice(error.offset, error.offset + 3))?.[0];
    if (mark)
      return fileError(
        this.file,
        this.lineOf(error.offset),
        `JSON cannot have ${mark === "```" ? "a code fence" : "a comment"}: remove it`,
      );
    const word = /^-?(NaN|Infinity)/i.exec(this.text.slice(error.offset, error.offset + 9))?.[0];
    const problem = printParseErrorCode(error.error)
      .replace(/(?<=.)[A-Z]/g, " $&")
      .toLowerCase();
    return fileError(
      this.file,
      this.lineOf(error.offset),
      word ? `${word} is not a finite number` : `it is not valid JSON (${problem})`,
    );
  }
}
