import type { Point } from "@slalom/sim";
import type { ReactNode } from "react";
import type { Moment } from "~/lib/flight";
import { HAIRLINE, placeMark } from "../field/field";

/** The mass, with an arrow for its thrust. */
export function RacerMark({ p, thrust, colour, unit }: Moment & { colour: string; unit: number }): ReactNode {
  const degrees = (Math.atan2(-thrust.y, thrust.x) * 180) / Math.PI;
  return (
    <g data-racer transform={`${placeMark(p, unit)} rotate(${degrees})`}>
      <path d="M0 0H32m-7 -5l7 5l-7 5" className="stroke-ink" strokeWidth={1.75} {...HAIRLINE} />
      <circle r={7} style={{ fill: colour }} className="stroke-card" strokeWidth={2} />
    </g>
  );
}

/** A cross where the mass came nearest to a target that it missed. */
export function MissMark({ at, unit }: { at: Point; unit: number }): ReactNode {
  const look = { ...HAIRLINE, className: "pointer-events-none stroke-bad", strokeWidth: 2.5 };
  return <path data-near-miss d="M-9 -9L9 9M-9 9L9 -9" transform={placeMark(at, unit)} {...look} />;
}
