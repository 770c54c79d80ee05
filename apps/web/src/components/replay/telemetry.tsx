import type { ReactNode } from "react";
import { Line, ReferenceLine, usePlotArea, useXAxisScale } from "recharts";
import { INK, MUTED } from "~/lib/colours";
import { signed } from "~/lib/format";
import { compareFlights } from "~/lib/laps";
import { Chart, PLAIN_LINE } from "../chart/chart";
import { Card } from "../layout";
import { Difference } from "./difference";
import { usePlayback, useSeek } from "./playback";
import type { Race, Racer } from "./race";

/** The same for both charts, so that their cursors line up. */
const Y_AXIS_WIDTH = 56;

/** The time gap to the ghost at the required targets, and both speeds. Clicking a chart seeks the replay. */
export function Telemetry({ main, ghost }: Race): ReactNode {
  const seek = useSeek();
  const racers = ghost ? [main, ghost] : [main];
  const length = Math.max(...racers.map(({ flight }) => flight.plan.length));
  const x = {
    title: "Step",
    dataKey: "time",
    type: "number",
    domain: [0, length],
    tickCount: 7,
    allowDataOverflow: true,
  } as const;
  const getSpeed = ({ flight }: Racer, step: number): number | undefined => {
    const velocity = flight.steps[step]?.v;
    return velocity && Math.hypot(velocity.x, velocity.y);
  };
  const speeds = Array.from({ length }, (_, step) => ({
    time: step + 1,
    speeds: racers.map((racer) => getSpeed(racer, step)),
  }));
  const stretches = ghost ? compareFlights(main.flight, ghost.flight).flatMap((lap) => lap.stretches) : [];
  const last = stretches.at(-1);

  return (
    <Card title={last ? "Where the time and the points went" : "Speed"} hint="Click a chart to go to that step.">
      {ghost && last && <Difference {...{ main, ghost }} stretch={last} />}
      {last && (
        <Chart
          isShort
          data={[{ time: 0, behind: 0 }, ...stretches.map(({ end, behind }) => ({ time: end, behind }))]}
          x={x}
          y={{ title: "Steps behind", width: Y_AXIS_WIDTH, domain: ["auto", "auto"] }}
          format={(steps) => signed(steps, 2)}
          onPick={seek}
        >
          <ReferenceLine y={0} stroke={MUTED} ifOverflow="extendDomain" />
          <Line
            {...PLAIN_LINE}
            dataKey="behind"
            name="Steps behind"
            stroke={main.colour}
            dot={{ r: 1.5, fill: main.colour, strokeWidth: 0 }}
          />
          <Cursor />
        </Chart>
      )}
      <Chart
        isShort
        data={speeds}
        x={x}
        y={{ title: "Speed", width: Y_AXIS_WIDTH, tickCount: 3, domain: [0, (top: number) => Math.ceil(top)] }}
        format={(speed) => speed.toFixed(2)}
        legend={racers.map(({ name, colour }) => [name, colour])}
        onPick={seek}
      >
        {racers
          .map(({ name, colour }, i) => (
            <Line key={name} {...PLAIN_LINE} strokeWidth={1.25} dataKey={`speeds.${i}`} name={name} stroke={colour} />
          ))
          .reverse()}
        <Cursor />
      </Chart>
    </Card>
  );
}

function Cursor(): ReactNode {
  const area = usePlotArea();
  const { time } = usePlayback();
  const x = useXAxisScale()?.(time);
  if (!area || x === undefined) return null;
  return (
    <line data-cursor x1={x} x2={x} y1={area.y} y2={area.y + area.height} strokeWidth={1.5} style={{ stroke: INK }} />
  );
}
