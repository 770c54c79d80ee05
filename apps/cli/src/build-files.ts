import { fileURLToPath } from "node:url";

export const COMMAND_FILE = fileURLToPath(new URL("slalom.js", import.meta.url));
