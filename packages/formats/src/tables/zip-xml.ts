/** Reads the XML files inside a zip file, as a stream of tags, so that a large sheet is never a tree in memory. */
import { messageOf } from "@slalom/sim";
import { unzipSync } from "fflate";
import { SaxesParser } from "saxes";
import { fileError, type UserFile } from "../user-file";

/** A million rows, as LibreOffice writes them, unpack to about 330 MiB. */
const MAX_UNPACKED_MIB = 512;
const CHUNK_BYTES = 2 ** 20;

export type Attributes = Readonly<Record<string, string>>;

/** Names come without their namespace prefix. */
export interface XmlHandlers {
  readonly open?: (name: string, attributes: Attributes) => void;
  /** With the text since the last opening tag. */
  readonly close?: (name: string, text: string) => void;
}

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

export class ZipOfXml {
  readonly paths: string[] = [];

  constructor(private readonly file: UserFile) {
    let unpacked = 0;
    this.unzip(({ name, originalSize }) => {
      this.paths.push(name);
      unpacked += originalSize;
      return false;
    });
    if (unpacked > MAX_UNPACKED_MIB * 2 ** 20)
      throw fileError(file, undefined, `it unpacks to over the limit of ${MAX_UNPACKED_MIB} MiB`);
  }

  /** A file that is not there has no tags. */
  read(path: string | undefined, { open, close }: XmlHandlers): void {
    const [bytes] = Object.values(this.unzip(({ name }) => name === path));
    if (!bytes) return;
    const parser = new SaxesParser({ xmlns: false, position: false });
    let text = "";
    parser.on("opentag", ({ name, attributes }) => {
      text = "";
      open?.(localName(name), attributes);
    });
    for (const event of ["text", "cdata"] as const) {
      parser.on(event, (more) => {
        text += more;
      });
    }
    parser.on("closetag", ({ name }) => close?.(localName(name), text));
    parser.on("error", (error) => {
      throw fileError(this.file, undefined, `its part ${path} is damaged: ${error.message}`);
    });
    const decoder = new TextDecoder();
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
      parser.write(decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true }));
    parser.close();
  }

  private unzip(filter: (entry: { name: string; originalSize: number }) => boolean): Record<string, Uint8Array> {
    try {
      return unzipSync(this.file.bytes, { filter });
    } catch (error) {
      const cause = `it starts as a zip file, but cannot be unpacked, and may be cut short: ${messageOf(error)}`;
      throw fileError(this.file, undefined, cause);
    }
  }
}
