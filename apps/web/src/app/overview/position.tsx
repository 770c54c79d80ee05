import { rankPoints, type Standing } from "@slalom/sim";
import type { ReactNode } from "react";
import { Stat } from "~/components/layout";
import type { Outputs } from "~/lib/api";
import { NONE, ordinal, percent, readable } from "~/lib/format";

export type Summary = Outputs["contests"]["overview"];

/** Our place and our gap. With no side chosen, the leader's. */
export function Position({ summary, us }: { summary: Summary; us: string | null }): ReactNode {
  const { gameId, standings, numGames, numPlayed, numWon } = summary;
  const ours = standings.find(({ player }) => player === us);
  const subject = ours ?? standings[0];
  if (!subject) return <Stat label="Our place" value={NONE} />;

  const neighbour = standings[subject.place === 1 ? 1 : subject.place - 2];
  return (
    <>
      {ours ? (
        <Stat
          label="Our place"
          tone="us"
          value={ordinal(ours.place)}
          hint={`of ${standings.length}, with ${readable(ours.total)} rank points`}
        />
      ) : (
        <Stat label="Leader" value={subject.player} hint={`with ${readable(subject.total)} rank points`} />
      )}
      {neighbour && <Gap subject={subject} neighbour={neighbour} gameId={gameId} />}
      {ours && (
        <Stat
          label="Games won"
          value={`${numWon} of ${numGames}`}
          hint={`${percent(numWon / numGames, 0)}, and ${numGames - numPlayed} missed`}
        />
      )}
    </>
  );
}

function Gap({ subject, neighbour, gameId }: { subject: Standing; neighbour: Standing; gameId: number }): ReactNode {
  const isAhead = subject.place < neighbour.place;
  const gap = isAhead ? subject.total - neighbour.total : neighbour.total - subject.total;
  return (
    <Stat
      label={`${isAhead ? "Ahead of" : "Behind"} ${ordinal(neighbour.place)} by`}
      value={readable(gap)}
      tone={isAhead ? "good" : "plain"}
      hint={`rank points, to ${neighbour.player}. A win in game ${gameId} earned ${readable(rankPoints(1, gameId))}`}
    />
  );
}
