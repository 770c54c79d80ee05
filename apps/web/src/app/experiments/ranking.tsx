import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { Words } from "~/components/words";
import { type Outputs, useTRPC } from "~/lib/api";
import { NONE, percent, signed } from "~/lib/format";
import { formatDifferenceRange, formatShareRange, VerdictCard } from "./verdict";

type Standing = Outputs["runs"]["ranking"]["sides"][number];

/** For a run of more than two sides. */
export function Ranking({ runId }: { runId: number }): ReactNode {
  const query = useQuery(useTRPC().runs.ranking.queryOptions({ runId }));
  return (
    <Loaded query={query}>
      {({ sides: rows, progress, verdict }) => (
        <VerdictCard sentences={[progress, ...verdict]}>
          <Table
            label="Sides table"
            rows={rows}
            getKey={({ side }) => side}
            columns={[
              { header: "Place", cell: ({ place }) => place },
              { header: "Side", isText: true, cell: ({ side, name }) => <Words text={`${side}: ${name}`} /> },
              {
                header: "Rank points",
                help: "as a share of what winning every game would give, with the 95% interval.",
                cell: ({ share, shareInterval }) => (
                  <Estimate value={percent(share)} range={formatShareRange(shareInterval)} />
                ),
              },
              { header: "Mean score", isMinor: true, cell: ({ meanScore }) => meanScore.toFixed(2) },
              {
                header: "Score difference",
                help: "against the side in the first row, with the 95% interval.",
                isMinor: true,
                cell: ({ againstFirst: match }) =>
                  match ? <Estimate value={signed(match.difference, 2)} range={formatDifferenceRange(match)} /> : NONE,
              },
              ...rows.map((other) => ({
                header: `Wins against ${other.side}`,
                isMinor: true,
                cell: ({ side, wins }: Standing) => (side === other.side ? NONE : wins[other.index]),
              })),
            ]}
          />
        </VerdictCard>
      )}
    </Loaded>
  );
}

function Estimate({ value, range }: { value: string; range: string }): ReactNode {
  return (
    <>
      {value}
      <div className="text-xs text-muted">{range}</div>
    </>
  );
}
