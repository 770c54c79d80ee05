import { BOUND, distance, type Point } from "@slalom/sim";
import { type ReactNode, useRef } from "react";
import { type ColourScale, INK, SPEED_SCALE } from "~/lib/colours";
import { Button } from "../controls";
import { Swatch } from "../player";
import { type ViewControl, WHOLE_FIELD } from "./use-view";

const GRID = [-10, -5, 0, 5, 10].map((at) => `M${at} ${-BOUND}V${BOUND}M${-BOUND} ${at}H${BOUND}`).join("");
/** In pixels. A pointer that moves further has panned, and not clicked. */
const LONGEST_CLICK = 5;

/** Lines keep their width on the screen at any zoom. */
export const HAIRLINE = { fill: "none", vectorEffect: "non-scaling-stroke", strokeLinecap: "round" } as const;

/** The transform that puts a mark at a point, in the units of marks. */
export const placeMark = ({ x, y }: Point, unit: number): string => `translate(${x} ${-y}) scale(${unit})`;

interface FieldProps {
  readonly control: ViewControl;
  readonly label: string;
  /** What the track's colours stand for. */
  readonly scale?: ColourScale;
  readonly onPick?: (point: Point) => void;
  readonly children: ReactNode;
}

/** The playing field, in its own units. Its children draw a point (x, y) at (x, -y). */
export function Field({ control, label, scale = SPEED_SCALE, onPick, children }: FieldProps): ReactNode {
  const pressed = useRef<Point>(undefined);
  const { view, svg, zoom, pan, setView, locate } = control;
  const half = view.size / 2;
  return (
    <figure className="grid grid-cols-1 gap-2">
      <svg
        ref={svg}
        aria-label={label}
        viewBox={`${view.x - half} ${-view.y - half} ${view.size} ${view.size}`}
        className={`mx-auto aspect-square w-full max-w-[max(20rem,52vh)] rounded-lg bg-page select-none ${view.size < WHOLE_FIELD.size ? "cursor-grab touch-none" : ""}`}
        onPointerMove={pan}
        onPointerDown={({ clientX: x, clientY: y, button, pointerId, currentTarget }) => {
          // A drag goes on when the pointer leaves the field.
          currentTarget.setPointerCapture(pointerId);
          pressed.current = button === 0 ? { x, y } : undefined;
        }}
        onPointerUp={(event) => {
          const at = { x: event.clientX, y: event.clientY };
          if (pressed.current && distance(pressed.current, at) <= LONGEST_CLICK) onPick?.(locate(event));
          pressed.current = undefined;
        }}
      >
        <path d={GRID} stroke="var(--color-line)" {...HAIRLINE} />
        {children}
      </svg>
      <figcaption className="flex flex-wrap items-center justify-center gap-x-4 gap-y-1 text-xs text-muted">
        <Swatch colour={INK}>required</Swatch>
        <Swatch colour="var(--color-optional)">optional</Swatch>
        <span className="inline-flex items-center gap-1.5">
          {scale.low}{" "}
          <span
            className="h-1.5 w-16 rounded-full"
            style={{ background: `linear-gradient(to right, ${scale.stops.join()})` }}
          />{" "}
          {scale.high}
        </span>
        <div className="flex items-center gap-1 text-ink">
          <span className="mr-1 text-muted">the view is {Number(view.size.toPrecision(2))} units wide</span>
          {view !== WHOLE_FIELD && <Button onClick={() => setView(WHOLE_FIELD)}>Whole field</Button>}
          <Button aria-label="Zoom out" onClick={() => zoom(2)}>
            −
          </Button>
          <Button aria-label="Zoom in" onClick={() => zoom(0.5)}>
            +
          </Button>
        </div>
      </figcaption>
    </figure>
  );
}
