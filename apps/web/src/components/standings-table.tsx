import { ratio } from "@slalom/api/big-numbers";
import type { Standing } from "@slalom/sim";
import type { ReactNode } from "react";
import { percent } from "~/lib/format";
import { Player } from "./player";
import { ExactPoints, Points } from "./points";
import { type Column, Table } from "./table";

interface StandingsTableProps {
  readonly standings: readonly Standing[];
  readonly us: string | null;
  readonly firstColumn?: Column<Standing>;
}

export function StandingsTable({ standings, us, firstColumn }: StandingsTableProps): ReactNode {
  const lead = standings[0]?.total || 1n;
  return (
    <Table
      label="Standings table"
      rows={standings}
      keyOf={({ player }) => player}
      toneOf={({ player }) => player === us && "us"}
      isBounded
      columns={[
        firstColumn ?? false,
        { header: "Place", cell: ({ place }) => place },
        { header: "Player", isText: true, cell: ({ player }) => <Player name={player} us={us} /> },
        !firstColumn && {
          header: "Share of the leader's",
          isMinor: true,
          cell: ({ total }) => percent(ratio(total, lead)),
        },
        {
          header: "Rank points",
          cell: ({ total }) => (
            <div className="grid grid-cols-1 justify-items-end">
              <Points value={total} />
              <ExactPoints value={total} />
            </div>
          ),
        },
      ]}
    />
  );
}
