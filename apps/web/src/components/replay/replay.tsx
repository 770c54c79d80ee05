import type { NearMiss, Point } from "@slalom/sim";
import { parseAsStringLiteral, useQueryState } from "nuqs";
import { type KeyboardEvent, type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { getLossColour, LOSS_SCALE, MUTED } from "~/lib/colours";
import { computeMoment, type Flight, findNearestTime } from "~/lib/flight";
import { compareFlights } from "~/lib/laps";
import { Button, Select } from "../controls";
import { Field } from "../field/field";
import { type MoveTarget, Targets } from "../field/targets";
import { Trace } from "../field/track";
import { CLOSEST, type ViewControl, WHOLE_FIELD } from "../field/use-view";
import { Row } from "../layout";
import { Swatch } from "../player";
import { Name } from "./name";
import { NearMissList, NearMissMarks } from "./near-misses";
import { SPEEDS, usePlayback, useSeek } from "./playback";
import type { Race, Racer } from "./race";
import { GhostMark, MainMark } from "./racer-marks";
import { useLinkedView } from "./use-linked-view";

interface ReplayProps extends Omit<Race, "main"> {
  readonly main?: Racer;
  readonly own?: Point;
  readonly onMove?: MoveTarget;
}

const COLOURINGS = ["speed", "time lost"] as const;
/** Keeps "the next target" from finding the one that the replay is paused on. */
const MOMENT = 2e-4;
/** The width of the view that follows the mass, in field units. */
const FOLLOWING_SIZE = 8;

const formatVector = ({ x, y }: Point): string => `(${x.toFixed(3)}, ${y.toFixed(3)})`;

/** The colour of each step by the time that its stretch lost. */
function listLossColours(flight: Flight, ghost: Flight | undefined): string[] {
  const losses = compareFlights(flight, ghost).flatMap(({ stretches }) => stretches);
  return flight.plan.map((_, step) =>
    getLossColour(losses.find(({ start, end }) => start <= step + 0.5 && step + 0.5 < end)?.lost ?? 0),
  );
}

export function Replay({ game, main, ghost, own, onMove }: ReplayProps): ReactNode {
  const { time, isPlaying, speed, setSpeed, toggle } = usePlayback();
  const seek = useSeek();
  const { free, isFollowing, setIsFollowing } = useLinkedView();
  const [colouring, setColouring] = useQueryState("colour", parseAsStringLiteral(COLOURINGS).withDefault("speed"));
  const flight = main?.flight;
  const lossColours = useMemo(
    () => (flight && colouring === "time lost" ? listLossColours(flight, ghost?.flight) : undefined),
    [flight, ghost?.flight, colouring],
  );
  const racers = [main, ghost].filter((racer) => racer !== undefined);
  const now = flight && computeMoment(game, flight, time);
  const control: ViewControl =
    now && isFollowing && free.view !== WHOLE_FIELD ? { ...free, view: { ...now.p, size: free.view.size } } : free;

  // The replay takes the focus as the page opens, so that its keys work at once. That focus needs no ring.
  const frame = useRef<HTMLFieldSetElement>(null);
  const [isRingHidden, setIsRingHidden] = useState(false);
  const isEditable = onMove !== undefined;
  useEffect(() => {
    if (isEditable || document.activeElement !== document.body) return;
    frame.current?.focus({ preventScroll: true });
    setIsRingHidden(true);
  }, [isEditable]);

  const jump = (direction: 1 | -1, isCloseUp = false): void => {
    const visit =
      direction > 0
        ? flight?.visits.find((each) => each.time > time + MOMENT)
        : flight?.visits.findLast((each) => each.time < time - MOMENT);
    const target = visit && game[visit.kind][visit.index];
    if (!visit || !target) return;
    seek(visit.time);
    if (isCloseUp || free.view !== WHOLE_FIELD)
      free.setView({ ...target, size: isCloseUp ? Math.max(CLOSEST, 6 * game.radius) : free.view.size });
  };
  const showMiss = ({ kind, index, time, distance }: NearMiss): void => {
    const target = game[kind][index];
    seek(time);
    setIsFollowing(false);
    if (target) free.setView({ ...target, size: Math.max(CLOSEST, 6 * distance) });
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
    const isTaken = event.defaultPrevented || tagName === "SELECT" || (tagName === "BUTTON" && event.key === " ");
    const action = actions[event.key] ?? actions[event.key.toLowerCase()];
    if (!flight || !action || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };

  return (
    <fieldset
      ref={frame}
      id="replay"
      aria-label="Replay"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the focus for its keys, which its controls also offer.
      tabIndex={0}
      onKeyDown={onKeyDown}
      onBlur={() => setIsRingHidden(false)}
      className={`grid min-w-0 grid-cols-1 gap-3 rounded-lg ${isRingHidden ? "outline-none" : ""}`}
    >
      <Field
        control={control}
        label="The field"
        scale={lossColours && LOSS_SCALE}
        onPick={flight && ((point) => seek(findNearestTime(flight, point, time)))}
      >
        {flight && !lossColours && <Trace flight={flight} colour={MUTED} opacity={0.22} />}
        {ghost && <GhostMark {...{ game, time }} racer={ghost} viewSize={control.view.size} />}
        {main && <MainMark {...{ game, time, lossColours }} racer={main} viewSize={control.view.size} />}
        <Targets {...{ game, control, own, onMove }} taken={now?.taken} />
        <NearMissMarks racers={racers} viewSize={control.view.size} />
      </Field>
      {main && now && (
        <>
          <div className="flex flex-wrap items-baseline justify-between gap-x-4 text-sm">
            <Row>
              {racers.map((racer) => (
                <Swatch key={racer.name} colour={racer.colour}>
                  <Name name={racer.name} />
                  <strong className="min-w-10 text-lg">{computeMoment(game, racer.flight, time).score}</strong>
                </Swatch>
              ))}
            </Row>
            <span className="text-muted">
              step {time.toFixed(2)}, lap {now.lap}
            </span>
          </div>
          <input
            type="range"
            aria-label="Step"
            min={0}
            max={Math.max(...racers.map((racer) => racer.flight.plan.length))}
            step="any"
            value={time}
            onChange={({ target }) => seek(target.valueAsNumber)}
          />
          <Row>
            <Button className="button-main w-20" onClick={toggle}>
              {isPlaying ? "Pause" : "Play"}
            </Button>
            <Button onClick={() => jump(1, true)}>Zoom to next target</Button>
            <Button
              aria-pressed={isFollowing}
              onClick={() => {
                free.setView({ ...now.p, size: Math.min(free.view.size, FOLLOWING_SIZE) });
                setIsFollowing(!isFollowing);
              }}
            >
              Follow
            </Button>
            <Select
              label="Speed"
              value={speed}
              options={SPEEDS}
              getLabel={(each) => `${each} steps/s`}
              onChange={setSpeed}
            />
            <Select label="Colour by" value={colouring} options={COLOURINGS} onChange={setColouring} />
          </Row>
          <NearMissList racers={racers} onPick={showMiss} />
          <p className="text-xs text-muted">
            <span className="block">
              position {formatVector(now.p)}, velocity {formatVector(now.v)}, speed{" "}
              {Math.hypot(now.v.x, now.v.y).toFixed(2)}
            </span>
            <span className="max-sm:hidden">
              Click the track to go there. The arrow is the thrust, and the ring marks the next target. Keys: space
              plays, ← → step, ↑ ↓ speed, N and P next and previous target, Z close-up, + − zoom.
            </span>
          </p>
        </>
      )}
    </fieldset>
  );
}
