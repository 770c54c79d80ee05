import type { ReactNode } from "react";
import { Line, ReferenceLine } from "recharts";
import { MUTED } from "~/lib/colours";
import { Chart, PLAIN_LINE } from "../chart/chart";
import { Card } from "../layout";
import type { Race } from "./replay";

const BY_STEP = { title: "Step", dataKey: "step", type: "number", domain: [0, "dataMax"], tickCount: 7 } as const;

export function ScoreByStep({ main, ghost }: Race): ReactNode {
  const data = main.flight.steps.map(({ score }, i) => {
    const theirs = ghost?.flight.steps[i]?.score ?? 0;
    return { step: i + 1, ours: score, theirs, lead: score - theirs };
  });
  return (
    <Card title="Score by step">
      <div className={`grid grid-cols-1 gap-2 ${ghost ? "sm:grid-cols-2" : ""}`}>
        <Chart
          data={data}
          x={BY_STEP}
          y={{ title: "Score" }}
          legend={[main, ...(ghost ? [ghost] : [])].map(({ name, colour }) => [name, colour])}
        >
          {ghost && <Line {...PLAIN_LINE} type="stepAfter" dataKey="theirs" name={ghost.name} stroke={ghost.colour} />}
          <Line {...PLAIN_LINE} type="stepAfter" dataKey="ours" name={main.name} stroke={main.colour} />
        </Chart>
        {ghost && (
          <Chart data={data} x={BY_STEP} y={{ title: "Lead over the ghost", allowDecimals: false }}>
            <ReferenceLine y={0} stroke={MUTED} />
            <Line {...PLAIN_LINE} type="stepAfter" dataKey="lead" name="Lead" stroke={main.colour} />
          </Chart>
        )}
      </div>
    </Card>
  );
}
