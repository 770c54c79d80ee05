import { z } from "zod";

/** With the `u` flag, a surrogate matches only if it is not part of a pair. */
const LONE_SURROGATE = /[\uD800-\uDFFF]/u;

/** Why a name cannot be stored as it is, if it cannot. Replacing the character could make two names the same. */
export function findStorageProblem(name: string): string | undefined {
  if (name.includes("\0")) return "has a NUL character in it, which a name cannot have";
  if (LONE_SURROGATE.test(name)) return "has half of a character in it (an unpaired surrogate), and may be cut short";
  return undefined;
}

export const storableText = z.string().refine((text) => findStorageProblem(text) === undefined, {
  error: ({ input }) => findStorageProblem(String(input)),
});
