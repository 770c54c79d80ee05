/** The text columns that hold JSON. Everything that is read back is checked, since a file can be damaged or edited. */
import { makePointSchema } from "@slalom/protocol";
import type { WireGame, WirePoint } from "@slalom/sim";
import * as z from "zod";
import { DamageError } from "./errors";

export const POINT = makePointSchema(z.string());
const PLAN = z.array(z.string());
export const TARGETS = z.object({ checkpoint_size: z.string(), required: z.array(POINT), optional: z.array(POINT) });

/**
 * Parses and checks JSON from the database. NULL stays null. `what` names the value in the DamageError that is thrown
 * for anything else, as in "a run's settings".
 */
export function parseStored<T>(schema: z.ZodType<T>, text: string, what: string): T;
export function parseStored<T>(schema: z.ZodType<T>, text: string | null, what: string): T | null;
export function parseStored<T>(schema: z.ZodType<T>, text: string | null, what: string): T | null {
  try {
    return text === null ? null : schema.parse(JSON.parse(text));
  } catch (error) {
    if (!(error instanceof z.ZodError)) throw new DamageError(`the stored text of ${what} is not JSON`);
    const place = error.issues[0]?.path.join(".") || "its top level";
    throw new DamageError(`the stored JSON of ${what} has the wrong shape, at ${place}`);
  }
}

export function writeTargets({ checkpoint_size, required, optional }: WireGame): string {
  return JSON.stringify({ checkpoint_size, required, optional });
}

export const readTargets = (text: string | null): WireGame | null => parseStored(TARGETS, text, "a game's targets");
export const readPoint = (text: string | null): WirePoint | null => parseStored(POINT, text, "an optional target");
export const readPlan = (text: string | null): string[] | null => parseStored(PLAN, text, "a plan");
export const writeJson = (value: object | null): string | null => (value === null ? null : JSON.stringify(value));
