import { parseAsFloat, useQueryState } from "nuqs";
import { createContext, type MouseEvent, type ReactNode, useCallback, useContext, useEffect, useState } from "react";

/** In steps a second. */
export const SPEEDS = [0.05, 0.5, 2, 6, 20] as const;
type Speed = (typeof SPEEDS)[number];

interface Playback {
  readonly time: number;
  readonly isPlaying: boolean;
  readonly speed: Speed;
  readonly setSpeed: (speed: Speed) => void;
  readonly toggle: () => void;
}

const AT_REST: Playback = { time: 0, isPlaying: false, speed: 6, setSpeed() {}, toggle() {} };
const PlaybackContext = createContext(AT_REST);
const SeekContext = createContext<(time: number) => void>(() => {});

/** A component that uses this is drawn again with every frame. */
export const usePlayback = (): Playback => useContext(PlaybackContext);
/** Pauses at a time. This is apart from `usePlayback`, so that a chart can seek without being drawn in every frame. */
export const useSeek = (): ((time: number) => void) => useContext(SeekContext);

/**
 * The one cursor that the field, the charts and the lap table share. A paused replay keeps its time in the address, so a
 * link shows the same moment. With no time there, the replay plays.
 */
export function PlaybackProvider({ length, children }: { length: number; children: ReactNode }): ReactNode {
  const [linked, setLinked] = useQueryState("t", parseAsFloat);
  const [wantedTime, setTime] = useState(Math.max(0, linked ?? 0));
  const [wantsToPlay, setWantsToPlay] = useState(
    () => linked === null && !matchMedia("(prefers-reduced-motion: reduce)").matches,
  );
  const [speed, setSpeed] = useState(AT_REST.speed);
  const time = Math.min(length, wantedTime);
  const isPlaying = wantsToPlay && time < length;

  useEffect(() => {
    if (!isPlaying) return;
    let last: number | undefined;
    let frame = requestAnimationFrame(function tick(now) {
      const elapsed = Math.min(0.1, (now - (last ?? now)) / 1000);
      last = now;
      setTime((before) => Math.min(length, before + elapsed * speed));
      frame = requestAnimationFrame(tick);
    });
    return () => cancelAnimationFrame(frame);
  }, [isPlaying, speed, length]);

  const seek = useCallback(
    (to: number): void => {
      const clamped = Math.min(length, Math.max(0, to));
      setWantsToPlay(false);
      setTime(clamped);
      // Rounded up, so that a link to a visit shows it as scored.
      void setLinked(Math.ceil(clamped * 1e4) / 1e4);
    },
    [length, setLinked],
  );
  const play = (): void => {
    if (time >= length) setTime(0);
    setWantsToPlay(true);
    void setLinked(null);
  };
  const toggle = isPlaying ? () => seek(time) : play;
  return (
    <SeekContext value={seek}>
      <PlaybackContext value={{ time, isPlaying, speed, setSpeed, toggle }}>{children}</PlaybackContext>
    </SeekContext>
  );
}

/** Text that moves the replay to a time. */
export function SeekLink({ time, children }: { time: number; children: ReactNode }): ReactNode {
  const seek = useSeek();
  const onClick = (event: MouseEvent): void => {
    // The row that holds the link has a time of its own.
    event.stopPropagation();
    seek(time);
    focusReplay();
  };
  return (
    <button type="button" className="link text-left" onClick={onClick}>
      {children}
    </button>
  );
}

export function focusReplay(): void {
  document.getElementById("replay")?.focus({ preventScroll: true, focusVisible: false });
}
