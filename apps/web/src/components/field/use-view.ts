import type { Point } from "@slalom/sim";
import { createParser, useQueryState } from "nuqs";
import { type PointerEvent, type RefObject, useEffect, useEffectEvent, useRef } from "react";

/** The square of the field that is in sight. */
interface View extends Point {
  readonly size: number;
}

/** Plans swing a little wide of the ±10 that targets lie in. */
export const WHOLE_FIELD: View = { x: 0, y: 0, size: 23 };
/** At this size, a target's disc fills a third of the picture. */
const CLOSEST = 0.06;
const WIDEST = 60;
/** Marks are drawn in units of the picture's width over this, so they keep their size at any zoom. */
const MARK_UNITS = 600;

export interface ViewControl {
  readonly view: View;
  /** One unit of a mark, in the field's units. */
  readonly unit: number;
  readonly setView: (view: View) => void;
  readonly zoom: (factor: number) => void;
  readonly svg: RefObject<SVGSVGElement | null>;
  /** Where in the field a pointer is. */
  readonly locate: (event: { clientX: number; clientY: number }) => Point;
  readonly pan: (event: PointerEvent) => void;
}

const clampSize = (size: number): number => Math.min(WIDEST, Math.max(CLOSEST, size));

const parseAsView = createParser<View>({
  serialize: ({ x, y, size }) => [x, y, size].map((value) => Number(value.toFixed(4))).join(),
  parse: (text) => {
    const [x = 0, y = 0, size = Number.NaN] = text.split(",").map(Number);
    return Number.isFinite(x + y + size) ? { x, y, size: clampSize(size) } : null;
  },
}).withDefault(WHOLE_FIELD);

/** Zooming and panning, kept in the address. A view that is zoomed in follows the point `following`. */
export function useView(following?: Point): ViewControl {
  const [free, setFree] = useQueryState("view", parseAsView);
  const svg = useRef<SVGSVGElement>(null);
  const isZoomed = free.size < WHOLE_FIELD.size;
  const view = following && isZoomed ? { ...following, size: free.size } : free;
  const locate: ViewControl["locate"] = ({ clientX, clientY }) => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.current?.getScreenCTM()?.inverse());
    return { x, y: -y };
  };
  const zoom = (factor: number, about: Point = view): void => {
    const size = clampSize(view.size * factor);
    const ratio = size / view.size;
    void setFree({ x: about.x + (view.x - about.x) * ratio, y: about.y + (view.y - about.y) * ratio, size });
  };
  // The plain wheel is left to scroll the page, unless the field is zoomed in already.
  const onWheel = useEffectEvent((event: WheelEvent) => {
    if (!event.ctrlKey && !event.metaKey && !isZoomed) return;
    event.preventDefault();
    zoom(1.003 ** event.deltaY, locate(event));
  });
  useEffect(() => {
    const element = svg.current;
    // React's own wheel listener is passive, and so could not stop the scrolling.
    element?.addEventListener("wheel", onWheel, { passive: false });
    return () => element?.removeEventListener("wheel", onWheel);
  });

  return {
    ...{ view, svg, zoom, locate, unit: view.size / MARK_UNITS },
    setView: (to) => void setFree(to === WHOLE_FIELD ? null : { ...to, size: clampSize(to.size) }),
    pan: ({ buttons, movementX, movementY, currentTarget }) => {
      if (buttons !== 1 || !isZoomed) return;
      const pixel = view.size / currentTarget.getBoundingClientRect().width;
      void setFree((before) => ({ ...before, x: before.x - movementX * pixel, y: before.y + movementY * pixel }));
    },
  };
}
