import * as z from "zod";

/** What shows that a name in a file is damaged, if anything does. Repairing it could make two names the same. */
export function findNameDamage(name: string): string | undefined {
  if (name.includes("\0")) return "has a NUL character in it, which a name cannot have";
  if (!name.isWellFormed()) return "has half of a character in it (an unpaired surrogate), and may be cut short";
  return undefined;
}

export const intactName = z.string().refine((text) => findNameDamage(text) === undefined, {
  error: ({ input }) => findNameDamage(String(input)),
});
