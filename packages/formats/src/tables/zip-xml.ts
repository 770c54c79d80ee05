/** Reads the XML files inside a zip file as streams, so that a large sheet is never whole in memory. */
import { describeError, InputError } from "@slalom/sim";
import { SaxesParser } from "saxes";
import { type Entry, fromBufferPromise, type ZipFile } from "yauzl";
import { makeFileError, type UserFile } from "../user-file";

/** A million rows, as LibreOffice writes them, unpack to about 330 MiB. */
const MAX_UNPACKED_MIB = 512;
const MAX_PARTS = 10_000;
/** The parser keeps all open tags, and all text since the last tag. A workbook stays far below both of these. */
const MAX_NESTING = 64;
const MAX_TEXT_CHARS = 2 ** 22;

export type Attributes = Readonly<Record<string, string>>;

/** Names come without their namespace prefix. */
interface XmlHandlers {
  readonly open?: (name: string, attributes: Attributes) => void;
  /** With the text since the last opening tag. */
  readonly close?: (name: string, text: string) => void;
  /** Asked from time to time. Reading stops once this is true. */
  readonly isDone?: () => boolean;
  /** Shortens each piece of the text before it is parsed. A piece may start or end inside a tag. */
  readonly shorten?: (piece: string) => string;
}

const removePrefix = (name: string): string => name.slice(name.indexOf(":") + 1);

function explainZipError(file: UserFile, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const cause = `it starts as a zip file, but cannot be unpacked, and may be cut short: ${describeError(error)}`;
  return makeFileError(file, undefined, cause);
}

export class ZipOfXml {
  private constructor(
    private readonly file: UserFile,
    private readonly zip: ZipFile,
    /** By path in lower case, because the paths of a workbook's parts ignore case. */
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  static async open(file: UserFile): Promise<ZipOfXml> {
    try {
      const zip = await fromBufferPromise(Buffer.from(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length));
      if (zip.entryCount > MAX_PARTS)
        throw makeFileError(file, undefined, `it is over the limit of ${MAX_PARTS} parts`);
      const entries = new Map<string, Entry>();
      let unpacked = 0;
      for await (const entry of zip.eachEntry()) {
        entries.set(entry.fileName.toLowerCase(), entry);
        // The library fails if a part turns out to be larger than it claims here.
        unpacked += entry.uncompressedSize;
      }
      if (unpacked > MAX_UNPACKED_MIB * 2 ** 20)
        throw makeFileError(file, undefined, `it unpacks to over the limit of ${MAX_UNPACKED_MIB} MiB`);
      return new ZipOfXml(file, zip, entries);
    } catch (error) {
      throw explainZipError(file, error);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  damaged(path: string, cause: string): InputError {
    return makeFileError(this.file, undefined, `its part ${path} is damaged: ${cause}`);
  }

  /** A part's text, in pieces. A part that does not exist has none. */
  async *readText(path: string): AsyncGenerator<string> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) return;
    const decoder = new TextDecoder("utf-8", { fatal: true });
    try {
      for await (const chunk of await this.zip.openReadStreamPromise(entry))
        yield decoder.decode(chunk, { stream: true });
    } catch (error) {
      throw explainZipError(this.file, error);
    }
  }

  /** A part that does not exist has no tags. */
  async read(path: string | undefined, { open, close, isDone, shorten = String }: XmlHandlers): Promise<void> {
    if (path === undefined || !this.has(path)) return;
    const parser = new SaxesParser({ xmlns: false, position: false });
    let text = "";
    let depth = 0;
    let charsSinceTag = 0;
    parser.on("opentag", ({ name, attributes }) => {
      if (++depth > MAX_NESTING) throw this.damaged(path, `it nests deeper than ${MAX_NESTING} levels`);
      text = "";
      charsSinceTag = 0;
      open?.(removePrefix(name), attributes);
    });
    for (const event of ["text", "cdata"] as const) {
      parser.on(event, (more) => {
        text += more;
      });
    }
    parser.on("closetag", ({ name }) => {
      depth--;
      close?.(removePrefix(name), text);
    });
    parser.on("error", (error) => {
      throw this.damaged(path, error.message);
    });
    for await (const whole of this.readText(path)) {
      const piece = shorten(whole);
      if (charsSinceTag > MAX_TEXT_CHARS) throw this.damaged(path, `a text in it is over ${MAX_TEXT_CHARS} characters`);
      charsSinceTag += piece.length;
      parser.write(piece);
      if (isDone?.()) return;
    }
    parser.close();
  }
}
