/** Finds what `JSON.parse` would get wrong or choke on: it keeps only the last of two equal keys, and it has no limits. */
import { MAX_ROWS } from "./tables/row";
import { quote } from "./user-file";

/** Our own formats nest six deep. */
const MAX_NESTING = 32;
/** The largest archive that is parsed in one piece has about half as many. */
const MAX_VALUES = 20_000_000;

interface Container {
  /** The keys so far. A list has none. */
  readonly keys: Set<string> | undefined;
  commas: number;
}

/** One quick pass that builds no values. Syntax errors are left to the parser. */
export function findStructureProblem(text: string): { offset: number; cause: string } | undefined {
  const open: Container[] = [];
  let values = 0;
  let stringStart = 0;
  let stringEnd = 0;
  for (let offset = 0; offset < text.length; offset++) {
    switch (text[offset]) {
      case '"':
        stringStart = offset;
        stringEnd = findStringEnd(text, offset);
        offset = stringEnd;
        break;
      case ":": {
        const keys = open.at(-1)?.keys;
        // Without a string just before the colon, this is a syntax error.
        if (!keys || stringEnd === 0) break;
        const key = decodeKey(text.slice(stringStart + 1, stringEnd));
        if (keys.has(key)) return { offset, cause: `an object has the key ${quote(key)} twice` };
        keys.add(key);
        stringEnd = 0;
        break;
      }
      case "{":
      case "[":
        if (open.push({ keys: text[offset] === "{" ? new Set() : undefined, commas: 0 }) > MAX_NESTING)
          return { offset, cause: `it nests deeper than the limit of ${MAX_NESTING} levels` };
        values++;
        break;
      case "}":
      case "]":
        open.pop();
        break;
      case ",": {
        const container = open.at(-1);
        if (container && ++container.commas >= MAX_ROWS)
          return { offset, cause: `it is over the limit of ${MAX_ROWS} rows` };
        if (++values > MAX_VALUES) return { offset, cause: `it is over the limit of ${MAX_VALUES} values` };
        stringEnd = 0;
      }
    }
  }
  return undefined;
}

/** The offset of the closing quote, or the end of the text if there is none. */
function findStringEnd(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return text.length;
}

function decodeKey(written: string): string {
  try {
    return written.includes("\\") ? JSON.parse(`"${written}"`) : written;
  } catch {
    return written;
  }
}
