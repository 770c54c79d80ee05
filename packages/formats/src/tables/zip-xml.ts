/** Reads the XML files inside a zip file as streams, so that a large sheet's text is never whole in memory. */
import { crc32 } from "node:zlib";
import { describeError, InputError } from "@slalom/runtime";
import { SaxesParser } from "saxes";
import { type Entry, fromBufferPromise } from "yauzl";
import { makeFileError, type UserFile } from "../user-file";

/** A million rows, as LibreOffice writes them, unpack to about 330 MiB. */
const MAX_UNPACKED_MIB = 512;
const MAX_NESTING = 64;

/** Is called where a tag closes, with the text since the last opening tag. Names come without a namespace prefix. */
type OnTag = (name: string, attributes: Readonly<Record<string, string>>, text: string) => void;

/** A part that is not given, or is `optional` and missing, reads as empty. */
export type ReadPart = (path: string | undefined, onTag: OnTag, optional?: "optional") => Promise<void>;

/** Runs `work` on a zip file. Any error but an `InputError`, the work's own included, means that the file is damaged. */
export async function withZip<T>(file: UserFile, work: (read: ReadPart) => Promise<T>): Promise<T> {
  try {
    const zip = await fromBufferPromise(Buffer.from(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length));
    // The paths of a workbook's parts ignore case.
    const entries = new Map<string, Entry>();
    let unpacked = 0;
    for await (const entry of zip.eachEntry()) {
      entries.set(entry.fileName.toLowerCase(), entry);
      // The library fails if a part turns out to be larger than it claims here.
      unpacked += entry.uncompressedSize;
      if (unpacked > MAX_UNPACKED_MIB * 2 ** 20)
        throw makeFileError(file, undefined, `it unpacks to over the limit of ${MAX_UNPACKED_MIB} MiB`);
    }

    return await work(async (path, onTag, optional) => {
      const entry = entries.get(path?.toLowerCase() ?? "");
      if (!entry && (optional || path === undefined)) return;
      if (!entry) throw new Error(`its part ${path} is missing`);
      const parser = makeParser(onTag);
      const decoder = new TextDecoder("utf-8", { fatal: true });
      // The library compares no checksum.
      let checksum = 0;
      for await (const chunk of await zip.openReadStreamPromise(entry)) {
        checksum = crc32(chunk, checksum);
        parser.write(decoder.decode(chunk, { stream: true }));
      }
      if (checksum !== entry.crc32) throw new Error(`its part ${path} does not match its checksum`);
      parser.close();
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw makeFileError(file, undefined, `the workbook is damaged or cut short: ${describeError(error)}`);
  }
}

function makeParser(onTag: OnTag): SaxesParser {
  const parser = new SaxesParser({ xmlns: false, position: false });
  let text = "";
  let depth = 0;
  for (const event of ["text", "cdata"] as const) parser.on(event, (more) => (text += more));
  parser.on("opentag", () => {
    if (++depth > MAX_NESTING) throw new Error(`it nests deeper than ${MAX_NESTING} levels`);
    text = "";
  });
  parser.on("closetag", ({ name, attributes }) => {
    depth--;
    onTag(name.slice(name.indexOf(":") + 1), attributes, text);
  });
  return parser;
}
