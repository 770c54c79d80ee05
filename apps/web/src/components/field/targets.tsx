import { distance, type Game, nameOfTarget, type Point, type TargetKind } from "@slalom/sim";
import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef } from "react";
import { INK, US } from "~/lib/colours";
import { HAIRLINE, placeMark } from "./field";
import type { ViewControl } from "./use-view";

/** `gesture` is the same for every move of one drag. */
export type MoveTarget = (kind: TargetKind, index: number, to: Point, gesture: number) => void;

interface TargetsProps {
  readonly game: Game;
  readonly control: ViewControl;
  /** Optional targets to show as scored. */
  readonly taken?: readonly number[];
  /** The optional target that we placed. */
  readonly own?: Point;
  /** Lets targets be dragged, or moved by the arrow keys. */
  readonly onMove?: MoveTarget;
}

/** In a mark's units. A pointer that moves less has only pressed the target. */
const SHORTEST_DRAG = 3;
const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};

export function Targets({ game, control, taken = [], own, onMove }: TargetsProps): ReactNode {
  const { unit } = control;
  const drag = useRef<{ pressed: Point; from: Point; gesture: number; hasMoved?: boolean }>(undefined);
  return (["required", "optional"] as const).flatMap((kind) =>
    game[kind].map((target, index) => {
      const name = nameOfTarget(kind, index);
      const isOwn = kind === "optional" && own !== undefined && distance(own, target) === 0;
      const colour = kind === "required" ? INK : isOwn ? US : "var(--color-optional)";
      const handle = onMove && {
        tabIndex: 0,
        role: "button",
        "aria-label": `Move ${kind} target ${name}`,
        className: "cursor-move touch-none",
        onPointerDown: (event: PointerEvent) => {
          // The field would take the press for a click on the track.
          event.stopPropagation();
          event.currentTarget.setPointerCapture(event.pointerId);
          drag.current = { pressed: control.locate(event), from: target, gesture: event.timeStamp };
        },
        onPointerMove: (event: PointerEvent) => {
          if (!drag.current || !event.currentTarget.hasPointerCapture(event.pointerId)) return;
          event.stopPropagation();
          const { pressed, from, gesture } = drag.current;
          const now = control.locate(event);
          drag.current.hasMoved ||= distance(pressed, now) > SHORTEST_DRAG * unit;
          if (drag.current.hasMoved)
            onMove(kind, index, { x: from.x + now.x - pressed.x, y: from.y + now.y - pressed.y }, gesture);
        },
        onKeyDown: (event: KeyboardEvent) => {
          const arrow = ARROWS[event.key];
          if (!arrow) return;
          event.preventDefault();
          onMove(kind, index, { x: target.x + arrow.x * 6 * unit, y: target.y + arrow.y * 6 * unit }, event.timeStamp);
        },
      };
      return (
        <g
          key={kind + name}
          transform={placeMark(target, unit)}
          opacity={kind === "optional" && taken.includes(index) ? 0.35 : 1}
          {...handle}
        >
          {onMove && <circle r={16} fill="transparent" />}
          <circle r={game.radius / unit} style={{ fill: colour }} fillOpacity={0.25} />
          <circle r={Math.max(5.5, game.radius / unit)} style={{ stroke: colour }} strokeWidth={2} {...HAIRLINE} />
          <text
            {...(isOwn && target.x > control.view.x ? { x: -8, textAnchor: "end" } : { x: 8 })}
            y={-8}
            fontSize={15}
            fontWeight={600}
            style={{ fill: colour }}
            stroke="var(--color-page)"
            strokeWidth={3}
            paintOrder="stroke"
          >
            {isOwn ? `${name}, ours` : name}
          </text>
        </g>
      );
    }),
  );
}
