import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Card } from "~/components/layout";
import { Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { type Outputs, type Run, useTRPC } from "~/lib/api";
import { NONE, percent } from "~/lib/format";

type Row = Outputs["runs"]["ranking"][number];

/** For a run of more than two sides. */
export function Ranking({ run: { id, sides } }: { run: Run }): ReactNode {
  const query = useQuery(useTRPC().runs.ranking.queryOptions({ runId: id }));
  return (
    <Card title={`The sides of run ${id}, by rank points`}>
      <Loaded query={query}>
        {(rows) => {
          const letters = rows.map(({ side }) => side).sort();
          return (
            <Table
              label="Sides table"
              rows={rows}
              keyOf={({ side }) => side}
              columns={[
                { header: "Place", cell: ({ place }) => place },
                {
                  header: "Side",
                  isText: true,
                  cell: ({ side }) => (
                    <span className="block min-w-28 wrap-anywhere">{`${side}: ${sides[letters.indexOf(side)]}`}</span>
                  ),
                },
                { header: "Share of always winning", cell: ({ share }) => percent(share) },
                { header: "Mean score", cell: ({ meanScore }) => meanScore.toFixed(2) },
                ...letters.map((other, i) => ({
                  header: `Wins against ${other}`,
                  cell: ({ side, wins }: Row) => (side === other ? NONE : wins[i]),
                })),
              ]}
            />
          );
        }}
      </Loaded>
    </Card>
  );
}
