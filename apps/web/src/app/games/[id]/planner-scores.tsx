import type { ReactNode } from "react";
import { Badge } from "~/components/badge";
import { Card } from "~/components/layout";
import { ProgramOutput } from "~/components/program-output";
import { Table } from "~/components/table";
import { Words } from "~/components/words";
import type { StoredGame } from "~/lib/api";

export function PlannerScores({ plannerScores, submissions }: StoredGame): ReactNode {
  // One planner that worked has nothing to be compared with.
  if (plannerScores.length < 2 && !plannerScores.some(({ failure, stderr }) => failure ?? stderr)) return null;
  const counted = submissions.find(({ isBest }) => isBest);
  return (
    <Card title="Our planners">
      <Table
        label="Planners table"
        rows={plannerScores.toSorted((a, b) => (b.score ?? -1) - (a.score ?? -1))}
        getTone={({ planner }) => planner === counted?.planner && "us"}
        columns={[
          {
            header: "Planner",
            isText: true,
            cell: ({ planner, version }) => (
              <span title={`version ${version}`}>
                <Words text={planner} />
              </span>
            ),
          },
          { header: "Best score", cell: ({ score }) => score ?? "no plan" },
          { header: "Last point in step", isMinor: true, cell: ({ lastPointStep }) => lastPointStep },
          {
            header: "Outcome",
            isText: true,
            cell: ({ planner, failure }) => (
              <>
                {planner === counted?.planner && <Badge tone="good">counted</Badge>}{" "}
                <span className="text-bad wrap-anywhere">{failure}</span>
              </>
            ),
          },
        ]}
      />
      {plannerScores.map(
        ({ planner, stderr }) =>
          stderr && <ProgramOutput key={planner} title={`The end of the standard error of ${planner}`} text={stderr} />,
      )}
    </Card>
  );
}
