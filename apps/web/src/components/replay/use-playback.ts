import { parseAsFloat, useQueryState } from "nuqs";
import { useEffect, useState } from "react";

/** In steps a second. */
export const SPEEDS = [0.05, 0.5, 2, 6, 20] as const;
type Speed = (typeof SPEEDS)[number];

export interface Playback {
  readonly time: number;
  readonly isPlaying: boolean;
  readonly speed: Speed;
  readonly setSpeed: (speed: Speed) => void;
  readonly toggle: () => void;
  /** Pauses at a time. */
  readonly seek: (time: number) => void;
}

/** A paused replay keeps its time in the address, so a link shows the same moment. With none there, it plays. */
export function usePlayback(length: number): Playback {
  const [linked, setLinked] = useQueryState("t", parseAsFloat);
  const clamp = (value: number): number => Math.min(length, Math.max(0, value));
  const [time, setTime] = useState(clamp(linked ?? 0));
  const [wantsToPlay, setWantsToPlay] = useState(
    () => linked === null && !globalThis.matchMedia?.("(prefers-reduced-motion: reduce)").matches,
  );
  const [speed, setSpeed] = useState<Speed>(6);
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

  const seek = (to: number): void => {
    setWantsToPlay(false);
    setTime(clamp(to));
    // Rounded up, so that a link to a visit shows its point.
    void setLinked(Math.ceil(clamp(to) * 1e4) / 1e4);
  };
  const play = (): void => {
    if (time >= length) setTime(0);
    setWantsToPlay(true);
    void setLinked(null);
  };
  return { time, isPlaying, speed, setSpeed, seek, toggle: () => (isPlaying ? seek(time) : play()) };
}
