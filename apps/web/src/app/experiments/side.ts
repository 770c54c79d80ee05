import { createParser } from "nuqs";

export interface SideKey {
  readonly runId: number;
  readonly side: number;
}

export const spellSide = ({ runId, side }: SideKey): string => `${runId}${side === 1 ? "b" : "a"}`;

/** A side of a run in an address, such as `12b`. */
export const parseAsSide = createParser<SideKey>({
  parse: (text) =>
    /^\d{1,9}[ab]$/.test(text) ? { runId: Number.parseInt(text, 10), side: Number(text.endsWith("b")) } : null,
  serialize: spellSide,
  eq: (a, b) => spellSide(a) === spellSide(b),
});

/** The colours of A and B. */
export const SIDE_COLOURS = ["var(--color-us)", "light-dark(#0369a1, #7dd3fc)"] as const;
