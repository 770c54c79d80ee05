import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Line, ReferenceLine } from "recharts";
import { Chart, OUR_LINE, PLAIN_LINE } from "~/components/chart/chart";
import { Toggles } from "~/components/controls";
import { Card } from "~/components/layout";
import type { Run } from "~/lib/api";
import { MUTED, RIVAL, US } from "~/lib/colours";

const [MEANS, DIFFERENCE] = ["Mean scores", "A − B"] as const;

export function AcrossRuns({ runs }: { runs: readonly Run[] }): ReactNode {
  const [chosen, choose] = useQueryState("chart");
  const shown = chosen === DIFFERENCE ? DIFFERENCE : MEANS;
  const data = runs
    .filter(({ played }) => played > 0)
    .map(({ id, meanScores: [a = 0, b] }) => ({ id, a, b, difference: b === undefined ? null : a - b }))
    .reverse();
  return (
    <Card
      title="Results across runs"
      hint="Mean scores can be compared only between runs on the same games."
      actions={<Toggles label="Measure" value={shown} options={[MEANS, DIFFERENCE]} onChange={choose} />}
    >
      <Chart
        data={data}
        x={{ title: "Run", dataKey: "id", padding: { left: 20, right: 20 } }}
        y={{ title: shown, domain: ["auto", "auto"] }}
        format={(value) => value.toFixed(2)}
        legend={
          shown === MEANS
            ? [
                ["A", US],
                ["B", RIVAL],
              ]
            : undefined
        }
      >
        {shown === MEANS ? (
          <Line {...PLAIN_LINE} dataKey="b" name="B" stroke={RIVAL} dot={{ fill: RIVAL }} />
        ) : (
          <ReferenceLine y={0} stroke={MUTED} ifOverflow="extendDomain" />
        )}
        <Line
          {...OUR_LINE}
          dataKey={shown === MEANS ? "a" : "difference"}
          name={shown === MEANS ? "A" : shown}
          dot={{ fill: US }}
        />
      </Chart>
    </Card>
  );
}
