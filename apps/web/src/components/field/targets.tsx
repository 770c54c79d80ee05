import { distance, type Game, nameOfTarget, type Point, type TargetKind } from "@slalom/sim";
import type { KeyboardEvent, PointerEvent, ReactNode } from "react";
import { INK, US } from "~/lib/colours";
import { HAIRLINE } from "./field";
import type { ViewControl } from "./use-view";

export type MoveTarget = (kind: TargetKind, index: number, to: Point) => void;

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

/** Marks are drawn in units of the picture's width over this, so they keep their size at any zoom. */
export const MARK_UNITS = 600;
const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};

export function Targets({ game, control, taken = [], own, onMove }: TargetsProps): ReactNode {
  const unit = control.view.size / MARK_UNITS;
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
        onPointerDown: (event: PointerEvent) => event.currentTarget.setPointerCapture(event.pointerId),
        onPointerMove: (event: PointerEvent) => {
          if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
          event.stopPropagation();
          onMove(kind, index, control.locate(event));
        },
        onKeyDown: (event: KeyboardEvent) => {
          const arrow = ARROWS[event.key];
          if (!arrow) return;
          event.preventDefault();
          onMove(kind, index, { x: target.x + arrow.x * 6 * unit, y: target.y + arrow.y * 6 * unit });
        },
      };
      return (
        <g
          key={kind + name}
          transform={`translate(${target.x} ${-target.y}) scale(${unit})`}
          opacity={kind === "optional" && taken.includes(index) ? 0.35 : 1}
          {...handle}
        >
          {onMove && <circle r={16} fill="transparent" />}
          <circle r={game.radius / unit} style={{ fill: colour }} fillOpacity={0.25} />
          <circle r={Math.max(5.5, game.radius / unit)} style={{ stroke: colour }} strokeWidth={2} {...HAIRLINE} />
          <text
            x={8}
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
