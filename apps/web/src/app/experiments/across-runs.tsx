import type { ReactNode } from "react";
import { Chart } from "~/components/chart/chart";
import { Card } from "~/components/layout";
import { Words } from "~/components/words";
import type { Run } from "~/lib/api";

/** Mean scores compare only where the planner, its budget and the games are all the same. */
function describeSeries({ sides, setups, gamesKey }: Run, side: number): string {
  return JSON.stringify([sides[side], setups[side]?.seconds, setups[side]?.threads, gamesKey]);
}

/** How one side's mean score has moved as its code changed. Nothing is shown until it has two comparable runs. */
export function AcrossRuns({ runs, run, side }: { runs: readonly Run[]; run: Run; side: number }): ReactNode {
  const series = describeSeries(run, side);
  const data = runs.toReversed().flatMap((each) => {
    const meanScore = each.meanScores.find((_, i) => describeSeries(each, i) === series);
    return meanScore === undefined ? [] : [{ id: each.id, meanScore }];
  });
  if (data.length < 2) return null;
  return (
    <Card
      title="Results across runs"
      hint={<Words text={`Only the runs in which ${run.names[side]} played these same games with the same budget.`} />}
    >
      <Chart
        data={data}
        x={{ title: "Run", dataKey: "id", padding: { left: 20, right: 20 } }}
        y={{ title: "Mean score" }}
        format={(value) => value.toFixed(2)}
        lines={[{ name: "Mean score", dataKey: "meanScore", dot: true }]}
      />
    </Card>
  );
}
