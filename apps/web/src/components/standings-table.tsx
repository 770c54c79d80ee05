import type { Standing } from "@slalom/sim";
import type { ReactNode } from "react";
import { Player } from "./player";
import { Points, Wins } from "./points";
import { type Column, Table } from "./table";

interface StandingsTableProps {
  readonly standings: readonly Standing[];
  readonly us: string | null;
  /** The game at whose weight gaps are given. */
  readonly gameId: number;
  readonly before?: readonly Column<Standing>[];
  readonly after?: readonly Column<Standing>[];
}

export function StandingsTable({ standings, us, gameId, before = [], after = [] }: StandingsTableProps): ReactNode {
  const lead = standings[0]?.total ?? 0n;
  return (
    <Table
      label="Standings table"
      rows={standings}
      getKey={({ player }) => player}
      getTone={({ player }) => player === us && "us"}
      isBounded
      columns={[
        ...before,
        { header: "Place", cell: ({ place }) => place },
        { header: "Player", isText: true, cell: ({ player }) => <Player name={player} us={us} /> },
        {
          header: "Behind the leader",
          help: `in wins, where a win is the rank points for first place in game ${gameId}.`,
          cell: ({ place, total }) => place > 1 && <Wins value={lead - total} gameId={gameId} />,
        },
        // The forecast needs the room. Gaps keep their exact rank points in tooltips.
        after.length === 0 && { header: "Rank points", cell: ({ total }) => <Points value={total} /> },
        ...after,
      ]}
    />
  );
}
