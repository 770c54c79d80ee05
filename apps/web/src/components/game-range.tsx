import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { type Contest, useTRPC } from "~/lib/api";
import { exact } from "~/lib/format";
import { type GameRange, MAX_LISTED_GAMES, useGameRange } from "~/lib/use-game-range";
import { Notice } from "./badge";
import { Button, WholeNumber } from "./controls";

/** With `showsAll`, the page has no limit on its games, so an empty field stands for the contest's first or last game. */
export function RangeInputs({ contest, showsAll }: { contest: Contest; showsAll?: boolean }): ReactNode {
  const { range, chosen, choose, zoom } = useGameRange(contest);
  const shown: GameRange = showsAll ? { from: 1 } : range;
  return (
    <>
      <WholeNumber
        label="From game"
        value={chosen.from}
        placeholder={`${Math.max(shown.from, contest.firstGameId)}`}
        onChange={(from) => choose({ from })}
      />
      <WholeNumber
        label="to"
        value={chosen.to}
        placeholder={`${shown.to ?? contest.lastGameId}`}
        onChange={(to) => choose({ to })}
      />
      <Button disabled={chosen.from === null && chosen.to === null} onClick={() => zoom({ from: null, to: null })}>
        All games
      </Button>
    </>
  );
}

export function RangeNotice({ contest }: { contest: Contest }): ReactNode {
  const { range, isCut } = useGameRange(contest);
  return (
    isCut && (
      <Notice>
        These are games {Math.max(range.from, contest.firstGameId)} to {range.to ?? contest.lastGameId}. Choose any
        others, up to {exact(MAX_LISTED_GAMES)} at a time.
      </Notice>
    )
  );
}

/** For a contest that the bot joined too late to fetch all of. */
export function HistoryStart({ contest }: { contest: Contest }): ReactNode {
  const start = useQuery(useTRPC().contests.overview.queryOptions({ contestId: contest.id })).data?.historyStart;
  return (
    start && (
      <Notice>
        The stored history starts at game {start}. Earlier games count in the standings, through the server's totals.
      </Notice>
    )
  );
}
