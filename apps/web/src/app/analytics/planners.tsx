import { average, splitByPlanner } from "@slalom/api/averages";
import { computeLead, isWon } from "@slalom/api/debrief";
import { formatCommand } from "@slalom/runtime";
import type { ReactNode } from "react";
import { Card } from "~/components/layout";
import { Query } from "~/components/states";
import { Table } from "~/components/table";
import { type Outputs, trpc } from "~/lib/api";
import { exact, percent, signed } from "~/lib/format";
import type { CardProps } from "./figures";

/** For games with a program, or with several planners side by side. */
export function Planners({ range }: CardProps): ReactNode {
  const show = (planners: Outputs["games"]["planners"]): ReactNode => (
    <Card title="Who found the plan that counted" hint="Counts of games, with no weighting.">
      <Table
        label="Planners table"
        rows={planners.toSorted((a, b) => b.counted - a.counted)}
        columns={[
          { header: "Planner", isText: true, cell: ({ planner }) => planner },
          { header: "Counted in", cell: ({ counted, games }) => `${exact(counted)} of ${exact(games)}` },
          { header: "Mean score", cell: ({ meanScore }) => meanScore?.toFixed(1) ?? null },
          {
            header: "Score behind",
            help: "how far its best plan after the reveal was from the one that counted, which may be an early plan.",
            cell: ({ meanBehind }) => meanBehind?.toFixed(2) ?? null,
          },
          { header: "Failures", cell: ({ failures }) => failures },
        ]}
      />
    </Card>
  );
  return <Query of={trpc.games.planners.queryOptions(range)}>{(all) => all.length > 1 && show(all)}</Query>;
}

/** Each planner and version in turn, so that a change can be compared with what came before it. */
export function PlannerPeriods({ games: all, weigh }: CardProps): ReactNode {
  const rows = splitByPlanner(all).map(({ planners, versions, games }) => ({
    label: `${planners}, version ${[...new Set(versions.values())].join(" and ")}`,
    range: `${games[0]?.gameId}–${games.at(-1)?.gameId}`,
    score: average(games, weigh, ({ score }) => score),
    lead: average(games, weigh, computeLead),
    won: average(games, weigh, isWon),
  }));
  if (rows.length < 2) return null;
  const hint = `The games differ too. To prove a gain, run \`${formatCommand("compare")}\`.`;
  return (
    <Card title="Before and after each change of planner" hint={hint}>
      <Table
        label="Planner changes table"
        rows={rows}
        columns={[
          { header: "Planners", isText: true, cell: ({ label }) => label },
          { header: "Games", cell: ({ range }) => range },
          { header: "Mean score", cell: ({ score }) => score.toFixed(1) },
          { header: "Mean lead", cell: ({ lead }) => (Number.isNaN(lead) ? null : signed(lead, 2)) },
          { header: "Won", cell: ({ won }) => percent(won, 0) },
        ]}
      />
    </Card>
  );
}
