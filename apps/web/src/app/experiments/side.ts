import { createParser } from "nuqs";

export interface SideKey {
  readonly runId: number;
  readonly side: number;
}

export const formatSide = ({ runId, side }: SideKey): string => `${runId}${String.fromCharCode(97 + side)}`;

/** A side of a run in an address, such as `12b`. */
export const parseAsSide = createParser<SideKey>({
  parse: (text) =>
    /^\d{1,9}[a-z]$/.test(text)
      ? { runId: Number.parseInt(text, 10), side: text.charCodeAt(text.length - 1) - 97 }
      : null,
  serialize: formatSide,
  eq: (a, b) => formatSide(a) === formatSide(b),
});
