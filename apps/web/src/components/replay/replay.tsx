import type { Game, Point } from "@slalom/sim";
import type { KeyboardEvent, ReactNode } from "react";
import { INK, MUTED } from "~/lib/colours";
import { arcOf, type Flight, type Moment, momentOf } from "~/lib/flight";
import { Select } from "../controls";
import { Field, HAIRLINE } from "../field/field";
import { MARK_UNITS, Targets } from "../field/targets";
import { colourOfStep, Trace, Track } from "../field/track";
import { CLOSEST, type ViewControl, WHOLE_FIELD } from "../field/use-view";
import { Row } from "../layout";
import { Swatch } from "../player";
import { useLinkedView } from "./use-linked-view";
import { SPEEDS, usePlayback } from "./use-playback";

export interface Racer {
  readonly name: string;
  readonly colour: string;
  readonly flight: Flight;
}

export interface Race {
  readonly game: Game;
  readonly main: Racer;
  readonly ghost?: Racer;
}

/** About two thirds of a lap stays in colour behind the mass. */
const TRAIL_STEPS = 30;
/** Keeps "the next visit" from finding the one that the replay is paused on. */
const MOMENT = 2e-4;

const formatVector = ({ x, y }: Point): string => `(${x.toFixed(3)}, ${y.toFixed(3)})`;

export function Replay({ game, main, ghost, own }: Race & { own?: Point }): ReactNode {
  const { flight } = main;
  const { time, isPlaying, speed, setSpeed, toggle, seek } = usePlayback(flight.plan.length);
  const { free, isFollowing, setIsFollowing } = useLinkedView();
  const now = momentOf(game, flight, time);
  const ghostNow = ghost && momentOf(game, ghost.flight, time);
  const control: ViewControl =
    isFollowing && free.view !== WHOLE_FIELD ? { ...free, view: { ...now.p, size: free.view.size } } : free;
  const unit = control.view.size / MARK_UNITS;
  const step = Math.min(Math.floor(time), flight.plan.length - 1);
  const trailStart = Math.max(0, step - TRAIL_STEPS);

  const jump = (direction: 1 | -1, isCloseUp = false): void => {
    const visit =
      direction > 0
        ? flight.visits.find((each) => each.time > time + MOMENT)
        : flight.visits.findLast((each) => each.time < time - MOMENT);
    const target = visit && game[visit.kind][visit.index];
    if (!visit || !target) return;
    seek(visit.time);
    if (isCloseUp || free.view !== WHOLE_FIELD)
      free.setView({ ...target, size: isCloseUp ? Math.max(CLOSEST, 6 * game.radius) : free.view.size });
  };
  const changeSpeed = (by: number): void => setSpeed(SPEEDS[SPEEDS.indexOf(speed) + by] ?? speed);
  const onKeyDown = (event: KeyboardEvent): void => {
    const stride = event.shiftKey ? 10 : 1;
    const actions: Record<string, () => void> = {
      " ": toggle,
      ArrowLeft: () => seek(Math.ceil(time) - stride),
      ArrowRight: () => seek(Math.floor(time) + stride),
      ArrowUp: () => changeSpeed(1),
      ArrowDown: () => changeSpeed(-1),
      Home: () => seek(0),
      End: () => seek(Infinity),
      p: () => jump(-1),
      n: () => jump(1),
      z: () => jump(1, true),
      "+": () => free.zoom(0.5),
      "-": () => free.zoom(2),
    };
    const { tagName } = event.target as HTMLElement;
    const isTheControls = tagName === "SELECT" || (tagName === "BUTTON" && event.key === " ");
    if (!actions[event.key] || isTheControls || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]?.();
  };

  return (
    <fieldset
      aria-label="Replay"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the focus for its keys, which its controls also offer.
      tabIndex={0}
      onKeyDown={onKeyDown}
      className="grid min-w-0 grid-cols-1 gap-3 rounded-lg"
    >
      <Row>
        <button type="button" className="button button-main w-20" onClick={toggle}>
          {isPlaying ? "Pause" : "Play"}
        </button>
        <button type="button" className="button" onClick={() => jump(1, true)}>
          Zoom to next visit
        </button>
        <button
          type="button"
          className="button"
          aria-pressed={isFollowing}
          onClick={() => {
            free.setView({ ...now.p, size: Math.min(free.view.size, 8) });
            setIsFollowing(!isFollowing);
          }}
        >
          Follow
        </button>
        <Select label="Speed" value={speed} options={SPEEDS} nameOf={(each) => `${each} steps/s`} onChange={setSpeed} />
      </Row>
      <Field control={control} label="The replay on the field">
        <Trace flight={flight} colour={MUTED} opacity={0.22} />
        {ghost && (
          <Trace flight={ghost.flight} colour={ghost.colour} opacity={0.8} from={Math.max(0, step - 8)} to={step} />
        )}
        <Track flight={flight} from={trailStart} to={step} width={3} />
        <path d={arcOf(flight, step, time - step)} stroke={colourOfStep(flight, step)} strokeWidth={3} {...HAIRLINE} />
        {now.next && (
          <circle
            cx={now.next.x}
            cy={-now.next.y}
            r={Math.max(13 * unit, 1.3 * game.radius)}
            style={{ stroke: main.colour }}
            strokeWidth={2}
            {...HAIRLINE}
          />
        )}
        <Targets game={game} control={control} taken={now.taken} own={own} />
        {ghost && ghostNow && (
          <g opacity={0.7}>
            <path d={arcOf(ghost.flight, step, time - step)} style={{ stroke: ghost.colour }} {...HAIRLINE} />
            <Mass moment={ghostNow} colour={ghost.colour} unit={unit} />
          </g>
        )}
        <Mass moment={now} colour={main.colour} unit={unit} />
      </Field>

      <div className="flex flex-wrap items-baseline justify-between gap-x-4 text-sm">
        <Row>
          <Score racer={main} moment={now} />
          {ghost && ghostNow && <Score racer={ghost} moment={ghostNow} />}
        </Row>
        <span className="text-muted">
          step {time.toFixed(2)}, lap {now.lap}
        </span>
        <span className="w-full text-muted">
          position {formatVector(now.p)}, velocity {formatVector(now.v)}, speed{" "}
          {Math.hypot(now.v.x, now.v.y).toFixed(2)}
        </span>
      </div>
      <input
        type="range"
        aria-label="Step"
        min={0}
        max={flight.plan.length}
        step="any"
        value={time}
        onChange={({ target }) => seek(target.valueAsNumber)}
      />
      <p className="text-xs text-muted max-sm:hidden">
        The arrow is the thrust, and the ring marks the next target. Keys: space plays, ← → step, ↑ ↓ speed, N and P
        visit to visit, Z close-up, + − zoom.
      </p>
    </fieldset>
  );
}

function Mass({ moment: { p, thrust }, colour, unit }: { moment: Moment; colour: string; unit: number }): ReactNode {
  const degrees = (Math.atan2(-thrust.y, thrust.x) * 180) / Math.PI;
  return (
    <g transform={`translate(${p.x} ${-p.y}) scale(${unit}) rotate(${degrees})`}>
      <path d="M0 0H32m-7 -5l7 5l-7 5" style={{ stroke: INK }} strokeWidth={1.75} {...HAIRLINE} />
      <circle r={7} style={{ fill: colour }} stroke="var(--color-card)" strokeWidth={2} />
    </g>
  );
}

function Score({ racer, moment }: { racer: Racer; moment: Moment }): ReactNode {
  return (
    <Swatch colour={racer.colour}>
      <bdi className="max-w-40 truncate">{racer.name}</bdi>
      <strong className="min-w-10 text-lg">{moment.score}</strong>
    </Swatch>
  );
}
