import type { ReactNode } from "react";
import { compact, exact, inWins, readable } from "~/lib/format";

/** Rank points in words, and shorter on a phone. The tooltip has every digit. */
export function Points({ value }: { value: bigint }): ReactNode {
  return (
    <data value={`${value}`} title={exact(value)}>
      <span className="max-sm:hidden">{readable(value)}</span>
      <span className="sm:hidden">{compact(value)}</span>
    </data>
  );
}

/** Rank points as a number of wins at a game's weight. The tooltip has the exact rank points. */
export function Wins({ value, gameId }: { value: bigint; gameId: number }): ReactNode {
  return <span title={`${exact(value)} rank points`}>{inWins(value, gameId)}</span>;
}
