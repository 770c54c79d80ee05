import { describeNearMiss, type NearMiss, type Point, type Visit } from "@slalom/sim";
import { parseAsBoolean, parseAsStringLiteral, useQueryStates } from "nuqs";
import { type KeyboardEvent, type ReactNode, useEffect, useMemo } from "react";
import { getLossColour, LOSS_SCALE, MUTED } from "~/lib/colours";
import { computeMoment, findNearestTime } from "~/lib/flight";
import { Button, Select } from "../controls";
import { Field, HAIRLINE } from "../field/field";
import { type MoveTarget, Targets } from "../field/targets";
import { Track } from "../field/track";
import { useView, WHOLE_FIELD } from "../field/use-view";
import { Row } from "../layout";
import { Swatch } from "../player";
import { MissMark, RacerMark } from "./marks";
import { focusReplay, SPEEDS, usePlayback, useSeek } from "./playback";
import type { Race } from "./race";
import { Name } from "./sentence";

interface ReplayProps {
  readonly race: Race;
  /** The optional target that we placed. */
  readonly own?: Point;
  readonly onMove?: MoveTarget;
}

const COLOURINGS = ["speed", "time lost"] as const;
const LOOK = {
  colour: parseAsStringLiteral(COLOURINGS).withDefault("speed"),
  follow: parseAsBoolean.withDefault(false),
};
/** Keeps "the next target" from finding the one that the replay is paused on. */
const MOMENT = 2e-4;
/** The width of the view that follows the mass, in field units, and of a close-up, in the distances that matter there. */
const FOLLOWING_SIZE = 8;
const CLOSE_UP = 6;
/** About two thirds of a lap stays in colour behind the mass, and a little behind the ghost. */
const TRAIL_STEPS = { main: 30, ghost: 8 };

const formatVector = ({ x, y }: Point): string => `(${x.toFixed(3)}, ${y.toFixed(3)})`;

export function Replay({ race: { game, racers, length, stretches }, own, onMove }: ReplayProps): ReactNode {
  const { time, isPlaying, speed, setSpeed, toggle } = usePlayback();
  const seek = useSeek();
  const [{ colour, follow }, setLook] = useQueryStates(LOOK);
  const [flight, ghost] = racers;
  const lossColours = useMemo(() => {
    const findLoss = (step: number): number => stretches.find(({ end }) => step + 0.5 < end)?.lost ?? 0;
    return colour === "time lost" ? Array.from({ length }, (_, step) => getLossColour(findLoss(step))) : undefined;
  }, [length, stretches, colour]);
  const moments = racers.map((racer) => ({ ...computeMoment(racer, time), name: racer.name, colour: racer.colour }));
  const misses = racers.flatMap(({ name, nearMisses }) => nearMisses.map((miss) => ({ name, ...miss })));
  const [now] = moments;
  const control = useView(follow ? now?.p : undefined);
  const { view, unit, setView, zoom } = control;
  // With the whole of the current lap in colour, the places of its losses can be seen at once.
  const lap = lossColours && now && flight?.laps[now.lap - 1];
  const trail = lap ? { from: lap.start, to: lap.end ?? length } : { from: time - TRAIL_STEPS.main, to: time };

  // The replay takes the focus as the page opens, so that its keys work at once.
  const isEditable = onMove !== undefined;
  useEffect(() => {
    if (!isEditable && document.activeElement === document.body) focusReplay();
  }, [isEditable]);

  const show = (pass: Visit | NearMiss | undefined, size = view.size): void => {
    const target = pass && game[pass.kind][pass.index];
    if (pass) seek(pass.time);
    if (target && size < WHOLE_FIELD.size) setView({ ...target, size });
  };
  const next = flight?.visits.find((visit) => visit.time > time + MOMENT);
  const ringed = next && game[next.kind][next.index];
  const ring = ringed && { cx: ringed.x, cy: -ringed.y, r: Math.max(13 * unit, 1.3 * game.radius) };
  const changeSpeed = (by: number): void => setSpeed(SPEEDS[SPEEDS.indexOf(speed) + by] ?? speed);
  const onKeyDown = (event: KeyboardEvent): void => {
    const stride = event.shiftKey ? 10 : 1;
    const actions: Record<string, () => void> = {
      " ": toggle,
      arrowleft: () => seek(Math.ceil(time) - stride),
      arrowright: () => seek(Math.floor(time) + stride),
      arrowup: () => changeSpeed(1),
      arrowdown: () => changeSpeed(-1),
      home: () => seek(0),
      end: () => seek(length),
      p: () => show(flight?.visits.findLast((visit) => visit.time < time - MOMENT)),
      n: () => show(next),
      z: () => show(next, CLOSE_UP * game.radius),
      "+": () => zoom(0.5),
      "-": () => zoom(2),
    };
    const action = actions[event.key.toLowerCase()];
    const { tagName } = event.target as HTMLElement;
    const isTaken = event.defaultPrevented || tagName === "SELECT" || (tagName === "BUTTON" && event.key === " ");
    if (!flight || !action || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };

  return (
    <fieldset
      id="replay"
      aria-label="Replay"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the focus for its keys, which its controls also offer.
      tabIndex={0}
      onKeyDown={onKeyDown}
      className="grid min-w-0 grid-cols-1 gap-3"
    >
      <Field
        control={control}
        label="The field"
        scale={lossColours && LOSS_SCALE}
        onPick={flight && ((point) => seek(findNearestTime(flight, point, time)))}
      >
        {flight && <Track flight={flight} colour={lossColours ?? MUTED} opacity={0.25} />}
        {ghost && <Track flight={ghost} colour={ghost.colour} from={time - TRAIL_STEPS.ghost} to={time} />}
        {flight && <Track flight={flight} colour={lossColours} width={3} {...trail} />}
        {ring && <circle {...ring} style={{ stroke: flight?.colour }} strokeWidth={2} {...HAIRLINE} />}
        {moments.toReversed().map((moment, i) => (
          <RacerMark key={i} {...moment} unit={unit} />
        ))}
        <Targets {...{ game, control, own, onMove }} taken={now?.taken} />
        {misses.map(({ at }, i) => (
          <MissMark key={i} at={at} unit={unit} />
        ))}
      </Field>
      {now && (
        <>
          <div className="flex flex-wrap items-baseline justify-between gap-x-4 text-sm">
            <Row>
              {moments.map((moment, i) => (
                <Swatch key={i} colour={moment.colour}>
                  <Name name={moment.name} />
                  <strong className="min-w-10 text-lg">{moment.score}</strong>
                </Swatch>
              ))}
            </Row>
            <span className="text-muted">{`step ${time.toFixed(2)}, lap ${now.lap}`}</span>
          </div>
          <input
            type="range"
            aria-label="Step"
            max={length}
            step="any"
            value={time}
            onChange={({ target }) => seek(target.valueAsNumber)}
          />
          <Row>
            <Button className="button-main w-20" onClick={toggle}>
              {isPlaying ? "Pause" : "Play"}
            </Button>
            <Button onClick={() => show(next, CLOSE_UP * game.radius)}>Zoom to next target</Button>
            <Button
              aria-pressed={follow}
              onClick={() => {
                setView({ ...now.p, size: Math.min(view.size, FOLLOWING_SIZE) });
                void setLook({ follow: !follow });
              }}
            >
              Follow
            </Button>
            <Select label="Steps a second" value={speed} options={SPEEDS} onChange={setSpeed} />
            <Select label="Colour by" value={colour} options={COLOURINGS} onChange={(to) => setLook({ colour: to })} />
          </Row>
          <ul aria-label="Near misses" className="max-h-32 overflow-auto rounded-lg bg-bad-wash text-sm empty:hidden">
            {misses.map((miss, i) => (
              <li key={i} className="mx-3 my-2">
                <button type="button" className="link text-left" onClick={() => show(miss, CLOSE_UP * miss.distance)}>
                  ✕ <Name name={miss.name} /> {describeNearMiss(miss)}
                </button>
              </li>
            ))}
          </ul>
          <p className="text-xs text-muted">
            {`position ${formatVector(now.p)}, velocity ${formatVector(now.v)}, speed ${Math.hypot(now.v.x, now.v.y).toFixed(2)}`}
            <span className="block max-sm:hidden">
              Click the track to go there. The arrow is the thrust, and the ring marks the next target that scores.
              Keys: space plays, ← → step, ↑ ↓ speed, N and P next and previous target, Z close-up, + − zoom.
            </span>
          </p>
        </>
      )}
    </fieldset>
  );
}
