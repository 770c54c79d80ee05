import { writeFileSync } from "node:fs";
import { scratch } from "./scratch";

/** The path of a new temporary file that holds this text, or this value as JSON. */
export function saved(content, name = "file") {
  const file = scratch(name);
  writeFileSync(file, typeof content === "string" ? content : JSON.stringify(content));
  return file;
}
