import { type PointerEvent, type ReactNode, useEffect, useState } from "react";
import { useActiveTooltipLabel, usePlotArea, useXAxisInverseScale, ZIndexLayer } from "recharts";

export interface RangePickerProps {
  /** Told the games that were dragged across, by mouse or by touch. */
  readonly onZoom?: (range: { from: number; to: number }) => void;
  /** Told the value on the x axis that was clicked, or chosen with the arrow keys and Enter. */
  readonly onPick?: (x: number) => void;
}

/** In pixels. A shorter drag is a click. */
const SHORTEST_DRAG = 6;
/** Above the lines and their dots. */
const Z_INDEX = 1500;

/** Lies over a chart. It captures the pointer, so a drag may end anywhere. */
export function RangePicker({ onZoom, onPick }: RangePickerProps): ReactNode {
  const area = usePlotArea();
  const toValue = useXAxisInverseScale();
  const active = useActiveTooltipLabel();
  const [drag, setDrag] = useState<{ start: number; end: number }>();
  const [overlay, setOverlay] = useState<SVGRectElement | null>(null);

  // Recharts gives the focus to the chart's SVG element, and moves its tooltip with the arrow keys.
  useEffect(() => {
    const chart = overlay?.ownerSVGElement;
    const onKeyDown = ({ key }: KeyboardEvent): void => {
      if (key === "Enter" && active !== undefined) onPick?.(Number(active));
    };
    chart?.addEventListener("keydown", onKeyDown);
    return () => chart?.removeEventListener("keydown", onKeyDown);
  }, [overlay, active, onPick]);
  if (!area || !toValue) return null;

  const locate = ({ clientX, currentTarget }: PointerEvent): number =>
    area.x + Math.min(area.width, Math.max(0, clientX - currentTarget.getBoundingClientRect().left));
  const finish = (event: PointerEvent): void => {
    setDrag(undefined);
    if (!drag) return;
    const end = locate(event);
    const from = Math.round(Number(toValue(Math.min(drag.start, end))));
    const to = Math.round(Number(toValue(Math.max(drag.start, end))));
    if (!onZoom || Math.abs(end - drag.start) < SHORTEST_DRAG) onPick?.(Number(toValue(end)));
    else if (from < to) onZoom({ from, to });
  };
  return (
    <ZIndexLayer zIndex={Z_INDEX}>
      {drag && onZoom && (
        <path d={`M${drag.start} ${area.y}H${drag.end}v${area.height}H${drag.start}`} className="fill-muted/20" />
      )}
      <rect
        {...area}
        ref={setOverlay}
        data-range-picker
        fill="transparent"
        className={onPick ? "cursor-pointer" : "cursor-crosshair"}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setDrag({ start: locate(event), end: locate(event) });
        }}
        onPointerMove={(event) => drag && setDrag({ ...drag, end: locate(event) })}
        onPointerUp={finish}
        onPointerCancel={() => setDrag(undefined)}
      />
    </ZIndexLayer>
  );
}
