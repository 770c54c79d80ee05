import { advance, computeThrust } from "@slalom/sim";
import { memo, type ReactNode } from "react";
import { getSpeedColour } from "~/lib/colours";
import { drawArc, type Flight, getStart } from "~/lib/flight";
import { HAIRLINE } from "./field";

export function getStepColour(flight: Flight, step: number): string {
  const { v } = advance(getStart(flight, step), computeThrust(flight.plan[step] ?? 0), 0.5);
  return getSpeedColour(Math.hypot(v.x, v.y));
}

interface StepsProps {
  readonly flight: Flight;
  readonly from?: number;
  readonly to?: number;
}

/** Whole steps of a flight, each coloured by its speed or by its entry in `colours`. */
export const Track = memo(function Track(
  props: StepsProps & { width?: number; colours?: readonly string[] },
): ReactNode {
  const { flight, width = 1.5, colours } = props;
  return listSteps(props).map((step) => (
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
export const Trace = memo(function Trace(props: StepsProps & { colour: string; opacity: number }): ReactNode {
  const { flight, colour, opacity } = props;
  const path = listSteps(props).map((step) => drawArc(flight, step));
  return <path d={path.join("")} style={{ stroke: colour }} strokeOpacity={opacity} strokeWidth={1.25} {...HAIRLINE} />;
});

function listSteps({ flight, from = 0, to = flight.plan.length }: StepsProps): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
}
