import type { ReactNode } from "react";
import { exact, formatInWins, readable } from "~/lib/format";

/** Rank points in words, with the word under the number on a phone. The tooltip has every digit. */
export function Points({ value }: { value: bigint }): ReactNode {
  const [number, ...scale] = readable(value).split(" ");
  return (
    <data value={`${value}`} title={exact(value)}>
      {number}{" "}
      <span className="max-sm:block max-sm:text-[0.65rem] max-sm:leading-none max-sm:font-normal">
        {scale.join(" ")}
      </span>
    </data>
  );
}

/** Rank points as a number of wins at a game's weight. The tooltip has the exact rank points. */
export function Wins({ value, gameId }: { value: bigint; gameId: number }): ReactNode {
  return <span title={`${exact(value)} rank points`}>{formatInWins(value, gameId)}</span>;
}
