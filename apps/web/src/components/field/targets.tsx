import {
  distance,
  type Game,
  groupTargets,
  listTargets,
  nameOfTarget,
  type Point,
  type Target,
  type TargetKind,
} from "@slalom/sim";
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
/** In a mark's units. Targets that are nearer to each other than this share one label. */
const LABEL_SIZE = 15;
const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};

export function Targets({ game, control, taken = [], own, onMove }: TargetsProps): ReactNode {
  const { unit } = control;
  const drag = useRef<{ pressed: Point; from: Point; gesture: number; hasMoved?: boolean }>(undefined);
  const isOwn = (target: Target): boolean => target.kind === "optional" && !!own && distance(own, target) === 0;
  const getLook = (target: Target): { fill: string; fillOpacity: number } =>
    target.kind === "required"
      ? { fill: INK, fillOpacity: 1 }
      : { fill: isOwn(target) ? US : "var(--color-optional)", fillOpacity: taken.includes(target.index) ? 0.35 : 1 };

  const rings = listTargets(game).map((target) => {
    const { kind, index } = target;
    const name = nameOfTarget(kind, index);
    const { fill, fillOpacity: opacity } = getLook(target);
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
      <g key={kind + name} transform={placeMark(target, unit)} opacity={opacity} {...handle}>
        <title>{name}</title>
        {onMove && <circle r={16} fill="transparent" />}
        <circle r={game.radius / unit} style={{ fill }} fillOpacity={0.25} />
        <circle r={Math.max(5.5, game.radius / unit)} style={{ stroke: fill }} strokeWidth={2} {...HAIRLINE} />
      </g>
    );
  });
  // A long label runs towards the middle of the view, where there is room for it.
  const labels = groupTargets(game, LABEL_SIZE * unit).map((group, i) => (
    <text
      key={i}
      transform={placeMark(group[0], unit)}
      {...((group.length > 1 || isOwn(group[0])) && group[0].x > control.view.x
        ? { x: -8, textAnchor: "end" }
        : { x: 8 })}
      y={-8}
      fontSize={LABEL_SIZE}
      className="pointer-events-none stroke-page stroke-3 font-semibold"
      paintOrder="stroke"
    >
      {group.map((target, j) => (
        <tspan key={j} style={getLook(target)}>
          {`${j > 0 ? ", " : ""}${nameOfTarget(target.kind, target.index)}${isOwn(target) ? " (ours)" : ""}`}
        </tspan>
      ))}
    </text>
  ));
  return [...rings, ...labels];
}
