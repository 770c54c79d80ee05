import { formatCommand } from "@slalom/runtime";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Card } from "~/components/layout";
import { Table } from "~/components/table";
import { type Contest, useTRPC } from "~/lib/api";
import { NONE, percent, signed } from "~/lib/format";
import { computeLead } from "~/lib/outcomes";
import { useGameRange } from "~/lib/use-game-range";
import { average, type PlannerPeriod, type Weighting } from "./averages";

/** For games with a program, or with several planners side by side. */
export function Planners({ contest }: { contest: Contest }): ReactNode {
  const { data } = useQuery(
    useTRPC().games.planners.queryOptions({ contestId: contest.id, ...useGameRange(contest).range }),
  );
  if (!data || data.length < 2) return null;
  return (
    <Card title="Who found the plan that counted" hint="Counts of games, with no weighting.">
      <Table
        label="Planners table"
        rows={data.toSorted((a, b) => b.counted - a.counted)}
        getKey={({ planner }) => planner}
        columns={[
          { header: "Planner", isText: true, cell: ({ planner }) => <span className="wrap-anywhere">{planner}</span> },
          { header: "Counted in", cell: ({ counted, games }) => `${counted} of ${games}` },
          { header: "Mean score", cell: ({ meanScore }) => meanScore?.toFixed(1) ?? NONE },
          {
            header: "Score behind",
            help: "how far its best plan was from the one that counted, on average.",
            cell: ({ meanBehind }) => meanBehind?.toFixed(2) ?? NONE,
          },
          { header: "Failures", cell: ({ failures }) => failures },
        ]}
      />
    </Card>
  );
}

interface PlannerPeriodsProps {
  readonly periods: readonly PlannerPeriod[];
  readonly weighting: Weighting;
}

/** Each planner and version in turn, so that a change can be compared with what came before it. */
export function PlannerPeriods({ periods, weighting }: PlannerPeriodsProps): ReactNode {
  if (periods.length < 2) return null;
  const rows = periods.map(({ label, games }) => ({
    label,
    range: `${games[0]?.gameId}–${games.at(-1)?.gameId}`,
    score: average(games, weighting, ({ score }) => score),
    lead: average(games, weighting, (game) => computeLead(game) ?? 0),
    won: average(games, weighting, ({ rank }) => rank === 1),
  }));
  return (
    <Card
      title="Before and after each change of planner"
      hint={`The games differ too. To prove a gain, run ${formatCommand("compare")}.`}
    >
      <Table
        label="Planner changes table"
        isBounded
        rows={rows}
        getKey={({ range }) => range}
        columns={[
          {
            header: "Planner and version",
            isText: true,
            cell: ({ label }) => <span className="wrap-anywhere">{label}</span>,
          },
          { header: "Games", cell: ({ range }) => range },
          { header: "Mean score", cell: ({ score }) => score.toFixed(1) },
          { header: "Mean lead", cell: ({ lead }) => signed(lead, 2) },
          { header: "Won", cell: ({ won }) => percent(won, 0) },
        ]}
      />
    </Card>
  );
}
