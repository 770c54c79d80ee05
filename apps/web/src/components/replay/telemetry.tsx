import { memo, type ReactNode } from "react";
import { ReferenceLine, usePlotArea, useXAxisScale } from "recharts";
import { MUTED } from "~/lib/colours";
import { signed } from "~/lib/format";
import { Chart } from "../chart/chart";
import { Card } from "../layout";
import { Difference } from "./difference";
import { usePlayback, useSeek } from "./playback";
import type { Race } from "./race";

/** The same for both charts, so that their cursors line up. */
const Y_AXIS_WIDTH = 56;
/** A plan that has lost its way speeds up for ever, and would flatten all else in the chart. */
const TOP_SPEED = 8;
const BY_STEP = { title: "Step", dataKey: "end", type: "number", tickCount: 7, allowDataOverflow: true } as const;

/** The time gap to the ghost at the required targets, and both speeds. Clicking a chart seeks the replay. */
export const Telemetry = memo(function Telemetry({ racers, length, stretches }: Race): ReactNode {
  const [main, ghost] = racers;
  const frame = { isShort: true, x: { ...BY_STEP, domain: [0, length] }, onPick: useSeek() };
  const speeds = racers.map(({ steps }) => steps.map(({ v }) => Math.hypot(v.x, v.y)));
  const top = Math.min(TOP_SPEED, 2 * Math.ceil(Math.max(1, ...speeds.flat()) / 2));
  const last = ghost && stretches.at(-1);
  return (
    <Card title={last ? "Where the time and the points went" : "Speed"} hint="Click a chart to go to that step.">
      {main && ghost && last && (
        <>
          <Difference {...{ main, ghost, last }} />
          <Chart
            {...frame}
            data={[{ end: 0, behind: 0 }, ...stretches]}
            y={{ title: "Steps behind", width: Y_AXIS_WIDTH }}
            format={(steps) => signed(steps, 2)}
            lines={[{ name: "Steps behind", dataKey: "behind", stroke: main.colour, dot: { r: 1 } }]}
          >
            <ReferenceLine y={0} stroke={MUTED} ifOverflow="extendDomain" />
            <Cursor />
          </Chart>
        </>
      )}
      <Chart
        {...frame}
        data={Array.from({ length }, (_, step) => ({ end: step + 1, speeds: speeds.map((each) => each[step]) }))}
        y={{ title: "Speed", width: Y_AXIS_WIDTH, tickCount: 3, domain: [0, top], allowDataOverflow: true }}
        format={(speed) => speed.toFixed(2)}
        lines={racers.map(({ name, colour }, i) => ({ name, stroke: colour, dataKey: `speeds.${i}` })).reverse()}
      >
        <Cursor />
      </Chart>
    </Card>
  );
});

function Cursor(): ReactNode {
  const area = usePlotArea();
  const { time } = usePlayback();
  const x = useXAxisScale()?.(time);
  if (!area || x === undefined) return null;
  return <path data-cursor d={`M${x} ${area.y}v${area.height}`} strokeWidth={1.5} className="stroke-ink" />;
}
