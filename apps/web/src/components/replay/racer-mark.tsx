import type { ReactNode } from "react";
import { INK } from "~/lib/colours";
import type { Moment } from "~/lib/flight";
import { HAIRLINE } from "../field/field";

interface RacerMarkProps {
  readonly moment: Moment;
  readonly colour: string;
  /** The size of one unit of a mark, in the field's units. */
  readonly unit: number;
  /** With it, the next target has a ring. */
  readonly radius?: number;
}

/** The mass, with an arrow for its thrust. */
export function RacerMark({ moment: { p, thrust, next }, colour, unit, radius }: RacerMarkProps): ReactNode {
  const degrees = (Math.atan2(-thrust.y, thrust.x) * 180) / Math.PI;
  const ring = radius && next && { cx: next.x, cy: -next.y, r: Math.max(13 * unit, 1.3 * radius) };
  return (
    <>
      {ring && <circle {...ring} style={{ stroke: colour }} strokeWidth={2} {...HAIRLINE} />}
      <g data-racer transform={`translate(${p.x} ${-p.y}) scale(${unit}) rotate(${degrees})`}>
        <path d="M0 0H32m-7 -5l7 5l-7 5" style={{ stroke: INK }} strokeWidth={1.75} {...HAIRLINE} />
        <circle r={7} style={{ fill: colour }} stroke="var(--color-card)" strokeWidth={2} />
      </g>
    </>
  );
}
