import { memo, type ReactNode } from "react";
import { getSpeedColour } from "~/lib/colours";
import { drawArc, type Flight, locate } from "~/lib/flight";
import { HAIRLINE } from "./field";

interface TrackProps {
  readonly flight: Flight;
  /** In steps. The track starts with a whole step, and can end within one. */
  readonly from?: number;
  readonly to?: number;
  readonly width?: number;
  readonly opacity?: number;
  /** One for the whole track, or one for each step. Without it, each step has the colour of its speed. */
  readonly colour?: string | readonly string[];
}

export const Track = memo(function Track(props: TrackProps): ReactNode {
  const { flight, from = 0, to = Infinity, width = 1.5, opacity, colour } = props;
  const steps = [...flight.plan.keys()].slice(Math.max(0, from), Math.ceil(to));
  const draw = (step: number): string => drawArc(flight, step, Math.min(1, to - step));
  const line = { ...HAIRLINE, strokeWidth: width, strokeOpacity: opacity };
  if (typeof colour === "string") return <path d={steps.map(draw).join("")} style={{ stroke: colour }} {...line} />;
  return steps.map((step) => {
    const { v } = locate(flight, step, 0.5);
    return <path key={step} d={draw(step)} stroke={colour?.[step] ?? getSpeedColour(Math.hypot(v.x, v.y))} {...line} />;
  });
});
