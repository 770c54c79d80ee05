import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { type Contest, useTRPC } from "~/lib/api";
import { exact } from "~/lib/format";
import { type GameRangeControl, MAX_LISTED_GAMES } from "~/lib/use-game-range";
import { Notice } from "./badge";
import { WholeNumber } from "./controls";

export function RangeInputs({
  contest,
  control: { range, chosen, choose, zoom },
}: {
  contest: Contest;
  control: GameRangeControl;
}): ReactNode {
  return (
    <>
      <WholeNumber
        label="From game"
        value={chosen.from}
        placeholder={`${Math.max(range.from, contest.firstGameId)}`}
        onChange={(from) => choose({ from })}
      />
      <WholeNumber
        label="to"
        value={chosen.to}
        placeholder={`${range.to ?? contest.lastGameId}`}
        onChange={(to) => choose({ to })}
      />
      <button
        type="button"
        className="button"
        disabled={chosen.from === null && chosen.to === null}
        onClick={() => zoom({ from: null, to: null })}
      >
        All games
      </button>
    </>
  );
}

export function RangeNotice({
  contest,
  control: { range, isCut },
}: {
  contest: Contest;
  control: GameRangeControl;
}): ReactNode {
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
