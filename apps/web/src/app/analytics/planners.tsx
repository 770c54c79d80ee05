import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Card } from "~/components/layout";
import { Table } from "~/components/table";
import { type Contest, useTRPC } from "~/lib/api";
import { NONE } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";

/** For games with a program, or with several planners side by side. */
export function Planners({ contest }: { contest: Contest }): ReactNode {
  const { data } = useQuery(
    useTRPC().games.planners.queryOptions({ contestId: contest.id, ...useGameRange(contest).range }),
  );
  if (!data?.length) return null;
  return (
    <Card title="Who found the plan that counted">
      <Table
        label="Planners table"
        rows={data.toSorted((a, b) => b.counted - a.counted)}
        keyOf={({ planner }) => planner}
        columns={[
          { header: "Planner", isText: true, cell: ({ planner }) => <span className="wrap-anywhere">{planner}</span> },
          { header: "Counted in", cell: ({ counted, games }) => `${counted} of ${games}` },
          { header: "Mean score", cell: ({ meanScore }) => meanScore?.toFixed(1) ?? NONE },
          {
            header: "Points behind",
            help: "how far its best plan was from the one that counted, on average.",
            cell: ({ meanBehind }) => meanBehind?.toFixed(2) ?? NONE,
          },
          { header: "Failures", cell: ({ failures }) => failures },
        ]}
      />
    </Card>
  );
}
