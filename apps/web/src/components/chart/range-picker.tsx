import { type PointerEvent, type ReactNode, useState } from "react";
import { usePlotArea, useXAxisDomain, ZIndexLayer } from "recharts";
import { MUTED } from "~/lib/colours";

export interface RangePickerProps {
  /** Told the games that were dragged across, by mouse or by touch. */
  readonly onZoom?: (range: { from: number; to: number }) => void;
  /** Told the game that was clicked. */
  readonly onPick?: (gameId: number) => void;
}

/** In pixels. A shorter drag is a click. */
const SHORTEST_DRAG = 6;
/** Above the lines and their dots. */
const Z_INDEX = 1500;

/** Lies over a chart of games. It captures the pointer, so a drag may end anywhere. */
export function RangePicker({ onZoom, onPick }: RangePickerProps): ReactNode {
  const [area, [first = 0, last = 0] = []] = [usePlotArea(), useXAxisDomain()?.map(Number)];
  const [drag, setDrag] = useState<{ start: number; end: number }>();
  if (!area) return null;

  const positionOf = ({ clientX, currentTarget }: PointerEvent): number =>
    Math.min(area.width, Math.max(0, clientX - currentTarget.getBoundingClientRect().left));
  const gameAt = (position: number): number => Math.round(first + ((last - first) * position) / area.width);
  const finish = (event: PointerEvent): void => {
    setDrag(undefined);
    if (!drag) return;
    const [left, right] = [Math.min(drag.start, positionOf(event)), Math.max(drag.start, positionOf(event))];
    if (right - left < SHORTEST_DRAG) onPick?.(gameAt(left));
    else if (gameAt(left) < gameAt(right)) onZoom?.({ from: gameAt(left), to: gameAt(right) });
  };
  return (
    <ZIndexLayer zIndex={Z_INDEX}>
      {drag && (
        <rect
          {...area}
          x={area.x + Math.min(drag.start, drag.end)}
          width={Math.abs(drag.end - drag.start)}
          fill={MUTED}
          fillOpacity={0.2}
        />
      )}
      <rect
        {...area}
        data-range-picker
        fill="transparent"
        className={onPick ? "cursor-pointer" : "cursor-crosshair"}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setDrag({ start: positionOf(event), end: positionOf(event) });
        }}
        onPointerMove={(event) => drag && setDrag({ ...drag, end: positionOf(event) })}
        onPointerUp={finish}
        onPointerCancel={() => setDrag(undefined)}
      />
    </ZIndexLayer>
  );
}
