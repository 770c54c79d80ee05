import type { ReactNode } from "react";
import { Card } from "~/components/layout";
import { Table } from "~/components/table";
import { leadOf, mean, type PlannerPeriod, type PlayedGame } from "~/lib/analytics";
import { percent, signed } from "~/lib/format";

/** Each planner and version in turn, so that a change can be held against what came before it. */
export function PlannerPeriods({ periods }: { periods: readonly PlannerPeriod[] }): ReactNode {
  const average = ({ games }: PlannerPeriod, pick: (game: PlayedGame) => number): number => mean(games.map(pick));
  return (
    <Card
      title="Before and after each change of planner"
      hint="The games differ too. To prove a gain, run slalom compare."
    >
      <Table
        label="Planner changes table"
        isBounded
        rows={periods}
        keyOf={({ games }) => games[0]?.gameId ?? 0}
        columns={[
          {
            header: "Planner and version",
            isText: true,
            cell: ({ label }) => <span className="wrap-anywhere">{label}</span>,
          },
          { header: "Games", cell: ({ games }) => `${games[0]?.gameId}–${games.at(-1)?.gameId}` },
          { header: "Mean score", cell: (period) => average(period, ({ score }) => score).toFixed(1) },
          {
            header: "Lead over the best rival",
            cell: (period) =>
              signed(
                average(period, (game) => leadOf(game) ?? 0),
                2,
              ),
          },
          {
            header: "Won",
            cell: (period) =>
              percent(
                average(period, ({ rank }) => Number(rank === 1)),
                0,
              ),
          },
        ]}
      />
    </Card>
  );
}
