import type { Point } from "@slalom/sim";
import { type PointerEvent, type RefObject, useEffect, useRef, useState } from "react";

/** The square of the field that is in sight. */
export interface View extends Point {
  readonly size: number;
}

/** Plans swing a little wide of the ±10 that targets lie in. */
export const WHOLE_FIELD: View = { x: 0, y: 0, size: 23 };
/** At this size, a target's disc fills a third of the picture. */
export const CLOSEST = 0.06;
export const WIDEST = 60;

export interface ViewControl {
  readonly view: View;
  readonly setView: (view: View) => void;
  readonly zoom: (factor: number) => void;
  readonly svg: RefObject<SVGSVGElement | null>;
  /** Where in the field a pointer is. */
  readonly locate: (event: { clientX: number; clientY: number }) => Point;
  readonly pan: (event: PointerEvent) => void;
}

function zoomAbout(view: View, factor: number, about: Point): View {
  const size = Math.min(WIDEST, Math.max(CLOSEST, view.size * factor));
  const ratio = size / view.size;
  return { x: about.x + (view.x - about.x) * ratio, y: about.y + (view.y - about.y) * ratio, size };
}

function locateIn(svg: SVGSVGElement | null, { clientX, clientY }: { clientX: number; clientY: number }): Point {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg?.getScreenCTM()?.inverse());
  return { x, y: -y };
}

/** Zooming and panning. The plain wheel is left to scroll the page, unless the field is zoomed in already. */
export function useView(first: View = WHOLE_FIELD): ViewControl {
  const [view, setView] = useState(first);
  const svg = useRef<SVGSVGElement>(null);
  const isZoomed = view.size < WHOLE_FIELD.size;

  useEffect(() => {
    const element = svg.current;
    const onWheel = (event: WheelEvent): void => {
      if (!event.ctrlKey && !event.metaKey && !isZoomed) return;
      event.preventDefault();
      const about = locateIn(element, event);
      setView((before) => zoomAbout(before, 1.003 ** event.deltaY, about));
    };
    // React's own wheel listener is passive, and so could not stop the scrolling.
    element?.addEventListener("wheel", onWheel, { passive: false });
    return () => element?.removeEventListener("wheel", onWheel);
  }, [isZoomed]);

  return {
    ...{ view, setView, svg },
    zoom: (factor) => setView(zoomAbout(view, factor, view)),
    locate: (event) => locateIn(svg.current, event),
    pan: ({ buttons, movementX, movementY, currentTarget }) => {
      if (buttons !== 1 || !isZoomed) return;
      const unit = view.size / currentTarget.getBoundingClientRect().width;
      setView((before) => ({ ...before, x: before.x - movementX * unit, y: before.y + movementY * unit }));
    },
  };
}
