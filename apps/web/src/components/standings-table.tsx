import type { Standing } from "@slalom/sim";
import type { ReactNode } from "react";
import { exact, percent } from "~/lib/format";
import { Player } from "./player";
import { Points } from "./points";
import { type Column, Table } from "./table";

interface StandingsTableProps {
  readonly standings: readonly Standing[];
  readonly us: string | null;
  readonly firstColumn?: Column<Standing>;
}

export function StandingsTable({ standings, us, firstColumn }: StandingsTableProps): ReactNode {
  const lead = Number(standings[0]?.total) || 1;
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
        { header: "Points", cell: ({ total }) => <Points value={total} /> },
        !firstColumn && {
          header: "Of the leader's",
          isMinor: true,
          cell: ({ total }) => percent(Number(total) / lead),
        },
        {
          header: "Exactly",
          cell: ({ total }) => (
            <data value={`${total}`} className="text-muted">
              {exact(total)}
            </data>
          ),
        },
      ]}
    />
  );
}
