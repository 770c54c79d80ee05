import { advance, computeThrust } from "@slalom/sim";
import { memo, type ReactNode } from "react";
import { getSpeedColour } from "~/lib/colours";
import { drawArc, type Flight, getStart } from "~/lib/flight";
import { HAIRLINE } from "./field";

export function getStepColour(flight: Flight, step: number): string {
  const { v } = advance(getStart(flight, step), computeThrust(flight.plan[step] ?? 0), 0.5);
  return getSpeedColour(Math.hypot(v.x, v.y));
}

const stepsIn = (from: number, to: number): number[] =>
  Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);

/** Whole steps of a flight, each coloured by its speed or by its entry in `colours`. */
export const Track = memo(function Track({
  flight,
  from = 0,
  to = flight.plan.length,
  width = 1.5,
  colours,
}: {
  flight: Flight;
  from?: number;
  to?: number;
  width?: number;
  colours?: readonly string[];
}): ReactNode {
  return stepsIn(from, to).map((step) => (
    <path
      key={step}
      d={drawArc(flight, step)}
      stroke={colours?.[step] ?? getStepColour(flight, step)}
      strokeWidth={width}
      {...HAIRLINE}
    />
  ));
});

/** Whole steps of a flight, as one thin line. */
export const Trace = memo(function Trace({
  flight,
  colour,
  opacity,
  from = 0,
  to = flight.plan.length,
}: {
  flight: Flight;
  colour: string;
  opacity: number;
  from?: number;
  to?: number;
}): ReactNode {
  const path = stepsIn(from, to).map((step) => drawArc(flight, step));
  return <path d={path.join("")} style={{ stroke: colour }} strokeOpacity={opacity} strokeWidth={1.25} {...HAIRLINE} />;
});
