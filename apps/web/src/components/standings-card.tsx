import type { Standing } from "@slalom/sim";
import { parseAsBoolean, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import type { Contest } from "~/lib/api";
import { exact, formatInWins, readable } from "~/lib/format";
import { Button } from "./controls";
import { Card } from "./layout";
import { Player } from "./player";
import { Table } from "./table";
import { Words } from "./words";

interface StandingsCardProps {
  readonly contest: Contest;
  readonly table: { readonly gameId: number; readonly standings: readonly Standing[] };
  /** The game at whose weight gaps are given, if not the table's. */
  readonly weightId?: number;
  readonly showTick?: (standing: Standing) => ReactNode;
}

export function StandingsCard({ contest, table, weightId = table.gameId, showTick }: StandingsCardProps): ReactNode {
  const { gameId, standings } = table;
  const [isExact, setIsExact] = useQueryState("exact", parseAsBoolean.withDefault(false));
  const lead = standings[0]?.total ?? 0n;
  const show = (points: bigint, short: string): ReactNode => (
    <data value={`${points}`} title={`${exact(points)} rank points`} className={isExact ? "whitespace-normal" : ""}>
      {isExact ? <Words text={exact(points)} /> : short}
    </data>
  );
  return (
    <Card
      title={gameId === contest.endsAt ? "Final standings" : `Standings after game ${gameId}`}
      actions={
        <Button aria-pressed={isExact} onClick={() => setIsExact(!isExact)}>
          Exact totals
        </Button>
      }
    >
      <Table
        label="Standings table"
        rows={standings}
        getKey={({ player }) => player}
        getTone={({ player }) => player === contest.player && "us"}
        columns={[
          !!showTick && { header: "Chart", isText: true, cell: showTick },
          { header: "Place", cell: ({ place }) => place },
          { header: "Player", isText: true, cell: ({ player }) => <Player name={player} us={contest.player} /> },
          { header: "Rank points", isMinor: !isExact, cell: ({ total }) => show(total, readable(total)) },
          {
            header: "Behind the leader",
            isMinor: isExact,
            help: !isExact && `in wins, where a win is the rank points for first place in game ${weightId}.`,
            cell: ({ place, total }) => place > 1 && show(lead - total, formatInWins(lead - total, weightId)),
          },
        ]}
      />
    </Card>
  );
}
