/** The kinds of generated game, by where the rivals put their optional targets. A browser can load this file too. */

export const ORDINARY_FAMILIES = ["inner", "wide", "mixed", "corner", "cluster", "few"] as const;

/** In these, optional targets lie a few radii from each other or from a required target. */
export const CROWDED_FAMILIES = [
  "row",
  "ring",
  "blob",
  "pairs",
  "triples",
  "grid",
  "beside",
  "tight",
  "arc",
  "stacks",
  "moons",
  "swarm",
] as const;

export const FAMILY_NAMES = [...ORDINARY_FAMILIES, ...CROWDED_FAMILIES] as const;
export type Family = (typeof FAMILY_NAMES)[number];
