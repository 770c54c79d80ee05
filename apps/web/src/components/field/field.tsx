import { BOUND } from "@slalom/sim";
import type { ReactNode } from "react";
import { colourOfSpeed, INK, TOP_SPEED } from "~/lib/colours";
import { Swatch } from "../player";
import { type ViewControl, WHOLE_FIELD } from "./use-view";

const GRID = [-10, -5, 0, 5, 10].map((at) => `M${at} ${-BOUND}V${BOUND}M${-BOUND} ${at}H${BOUND}`).join("");
const SPEEDS = `linear-gradient(to right, ${[0, 1, 2, 3, 4].map((i) => colourOfSpeed((i * TOP_SPEED) / 4)).join()})`;

/** Lines keep their width on the screen at any zoom. */
export const HAIRLINE = { fill: "none", vectorEffect: "non-scaling-stroke", strokeLinecap: "round" } as const;

/** The playing field, in its own units. Its children draw a point (x, y) at (x, -y). */
export function Field({
  control,
  label,
  children,
}: {
  control: ViewControl;
  label: string;
  children: ReactNode;
}): ReactNode {
  const { view, svg, zoom, pan, setView } = control;
  const half = view.size / 2;
  return (
    <figure className="mx-auto grid w-full max-w-[58vh] grid-cols-1 gap-2">
      <div className="relative">
        <svg
          ref={svg}
          aria-label={label}
          viewBox={`${view.x - half} ${-view.y - half} ${view.size} ${view.size}`}
          className={`aspect-square w-full rounded-lg bg-page select-none ${view.size < WHOLE_FIELD.size ? "cursor-grab touch-none" : ""}`}
          onPointerMove={pan}
        >
          <path d={GRID} stroke="var(--color-line)" {...HAIRLINE} />
          {children}
        </svg>
        <div className="mt-2 flex justify-end gap-1 sm:absolute sm:right-2 sm:bottom-2">
          {view !== WHOLE_FIELD && (
            <button type="button" className="button" onClick={() => setView(WHOLE_FIELD)}>
              Whole field
            </button>
          )}
          <button type="button" className="button" aria-label="Zoom out" onClick={() => zoom(2)}>
            −
          </button>
          <button type="button" className="button" aria-label="Zoom in" onClick={() => zoom(0.5)}>
            +
          </button>
        </div>
      </div>
      <figcaption className="flex flex-wrap items-center justify-center gap-x-4 text-xs text-muted">
        <Swatch colour={INK}>required</Swatch>
        <Swatch colour="var(--color-optional)">optional</Swatch>
        <span className="inline-flex items-center gap-1.5">
          speed 0 <span className="h-1.5 w-16 rounded-full" style={{ background: SPEEDS }} /> {TOP_SPEED}
        </span>
        <span>the view is {Number(view.size.toPrecision(2))} units wide</span>
      </figcaption>
    </figure>
  );
}
