import type { Game } from "@slalom/sim";
import type { ReactNode } from "react";
import { INK } from "~/lib/colours";
import { computeMoment, drawArc, type Flight, type Moment } from "~/lib/flight";
import { HAIRLINE } from "../field/field";
import { MARK_UNITS } from "../field/targets";
import { getStepColour, Trace, Track } from "../field/track";
import type { Racer } from "./race";

interface MarkProps {
  readonly game: Game;
  readonly racer: Racer;
  readonly time: number;
  /** The width of the view, in field units. */
  readonly viewSize: number;
}

/** About two thirds of a lap stays in colour behind the mass, and a little behind the ghost. */
const TRAIL_STEPS = { main: 30, ghost: 8 };

const getStep = (flight: Flight, time: number): number => Math.min(Math.floor(time), flight.plan.length - 1);

/** With `lossColours`, the whole of the current lap is coloured, so that the places of its losses can be seen at once. */
export function MainMark({
  game,
  racer,
  time,
  viewSize,
  lossColours,
}: MarkProps & { lossColours?: readonly string[] }): ReactNode {
  const { flight, colour } = racer;
  const now = computeMoment(game, flight, time);
  const step = getStep(flight, time);
  const lap = flight.laps[now.lap - 1];
  return (
    <>
      {lossColours ? (
        <>
          <g opacity={0.3}>
            <Track flight={flight} colours={lossColours} />
          </g>
          {lap && (
            <Track
              flight={flight}
              colours={lossColours}
              from={Math.round(lap.start)}
              to={Math.round(lap.end ?? flight.plan.length)}
              width={4}
            />
          )}
        </>
      ) : (
        <>
          <Track flight={flight} from={Math.max(0, step - TRAIL_STEPS.main)} to={step} width={3} />
          <path
            d={drawArc(flight, step, Math.min(1, time - step))}
            stroke={getStepColour(flight, step)}
            strokeWidth={3}
            {...HAIRLINE}
          />
        </>
      )}
      {now.next && (
        <circle
          cx={now.next.x}
          cy={-now.next.y}
          r={Math.max((13 * viewSize) / MARK_UNITS, 1.3 * game.radius)}
          style={{ stroke: colour }}
          strokeWidth={2}
          {...HAIRLINE}
        />
      )}
      <Mass moment={now} colour={colour} viewSize={viewSize} />
    </>
  );
}

export function GhostMark({ game, racer: { flight, colour }, time, viewSize }: MarkProps): ReactNode {
  const step = getStep(flight, time);
  return (
    <g opacity={0.75}>
      <Trace flight={flight} colour={colour} opacity={1} from={Math.max(0, step - TRAIL_STEPS.ghost)} to={step} />
      <path d={drawArc(flight, step, Math.min(1, time - step))} style={{ stroke: colour }} {...HAIRLINE} />
      <Mass moment={computeMoment(game, flight, time)} colour={colour} viewSize={viewSize} />
    </g>
  );
}

interface MassProps {
  readonly moment: Moment;
  readonly colour: string;
  readonly viewSize: number;
}

function Mass({ moment: { p, thrust }, colour, viewSize }: MassProps): ReactNode {
  const degrees = (Math.atan2(-thrust.y, thrust.x) * 180) / Math.PI;
  return (
    <g data-racer transform={`translate(${p.x} ${-p.y}) scale(${viewSize / MARK_UNITS}) rotate(${degrees})`}>
      <path d="M0 0H32m-7 -5l7 5l-7 5" style={{ stroke: INK }} strokeWidth={1.75} {...HAIRLINE} />
      <circle r={7} style={{ fill: colour }} stroke="var(--color-card)" strokeWidth={2} />
    </g>
  );
}
