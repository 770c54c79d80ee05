import type { RematchGame } from "@slalom/experiments/statistics";
import { createParser } from "nuqs";
import type { Inputs, Outputs } from "~/lib/api";
import { ordinal } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";

export type Pair = Inputs["runs"]["compare"];
type SideKey = Pair["a"];
export type ComparisonProps = Outputs["runs"]["compare"] & { readonly pair: Pair };
export type ListedGame = ComparisonProps["listed"][number];

/** The rank that a rematch's plan would have taken. It is a range where the stored plans do not settle a tie. */
export function formatRank({ rank, bestRank }: RematchGame): string {
  return rank === null ? "no plan" : [...new Set([bestRank ?? rank, rank])].map(ordinal).join(" to ");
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

/** Makes the link to a pair of sides or, given a game's index, to their replay of that game. */
export function usePairLinks({ a, b }: Pair): (index?: number) => string {
  const linkTo = useLinks();
  const sides = { a: formatSide(a), ...(b && { b: formatSide(b) }) };
  return (i) => (i === undefined ? linkTo("/experiments", sides) : linkTo("/experiments/game", { ...sides, i }));
}
