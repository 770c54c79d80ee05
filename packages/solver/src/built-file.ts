import { join } from "node:path";

/** The path of a file that the build writes. It is right both from this source file and from a bundle in `dist`. */
export const locateBuiltFile = (name: string): string => join(import.meta.dirname, "..", "dist", name);
