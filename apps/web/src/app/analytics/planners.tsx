import { average, splitByPlanner } from "@slalom/api/averages";
import { computeLead } from "@slalom/api/debrief";
import { formatCommand } from "@slalom/runtime";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Card } from "~/components/layout";
import { Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { Words } from "~/components/words";
import { useTRPC } from "~/lib/api";
import { exact, NONE, percent, signed } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";
import type { CardProps } from "./charts";

/** For games with a program, or with several planners side by side. */
export function Planners({ contest }: CardProps): ReactNode {
  const query = useQuery(
    useTRPC().games.planners.queryOptions({ contestId: contest.id, ...useGameRange(contest).range }),
  );
  const show = (planners: NonNullable<typeof query.data>): ReactNode => (
    <Card title="Who found the plan that counted" hint="Counts of games, with no weighting.">
      <Table
        label="Planners table"
        rows={planners.toSorted((a, b) => b.counted - a.counted)}
        getKey={({ planner }) => planner}
        columns={[
          { header: "Planner", isText: true, cell: ({ planner }) => <Words text={planner} /> },
          { header: "Counted in", cell: ({ counted, games }) => `${exact(counted)} of ${exact(games)}` },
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
  return <Loaded query={query}>{(planners) => planners.length > 1 && show(planners)}</Loaded>;
}

/** Each planner and version in turn, so that a change can be compared with what came before it. */
export function PlannerPeriods({ games: all, weighting }: CardProps): ReactNode {
  const periods = splitByPlanner(all);
  if (periods.length < 2) return null;
  const rows = periods.map(({ planners, versions, games }) => ({
    label: `${planners}, version ${[...new Set(versions.values())].join(" and ")}`,
    range: `${games[0]?.gameId}–${games.at(-1)?.gameId}`,
    score: average(games, weighting, ({ score }) => score),
    lead: average(games, weighting, computeLead),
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
          { header: "Planners", isText: true, cell: ({ label }) => <Words text={label} /> },
          { header: "Games", cell: ({ range }) => range },
          { header: "Mean score", cell: ({ score }) => score.toFixed(1) },
          { header: "Mean lead", cell: ({ lead }) => (Number.isNaN(lead) ? NONE : signed(lead, 2)) },
          { header: "Won", cell: ({ won }) => percent(won, 0) },
        ]}
      />
    </Card>
  );
}
