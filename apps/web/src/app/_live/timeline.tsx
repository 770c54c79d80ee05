import { TIMELINE } from "@slalom/sim";
import type { ReactNode } from "react";
import { Stat } from "~/components/layout";
import type { Contest, Submission } from "~/lib/api";
import { ago, NONE, seconds } from "~/lib/format";
import { useNow } from "~/lib/use-now";
import { HANDOVER_MS } from "./running-game";

export interface Timing {
  /** Null for a game that is not on the wall clock. */
  readonly startAt: number | null;
  readonly timeScale: number;
}

const PHASES = [
  { name: "Placing targets", until: "to the reveal", start: 0, end: TIMELINE.reveal, look: "bg-well" },
  { name: "Planning", until: "to the deadline", start: TIMELINE.reveal, end: TIMELINE.deadline, look: "bg-us-wash" },
  { name: "Ranking", until: "to the next game", start: TIMELINE.deadline, end: TIMELINE.period, look: "bg-well" },
];
const DOTS: Readonly<Record<Submission["answer"], string>> = {
  pending: "bg-muted",
  accepted: "bg-good",
  refused: "bg-bad",
  failed: "bg-warn",
};

/** A score takes about this much of the timeline on a phone, so it is left out where the next one is nearer. */
const LABEL_MS = 1600;

const toPercentOfGame = (time: number): string => `${(100 * Math.max(0, time)) / TIMELINE.period}%`;

/** The time into the game, on the official timeline. */
export function useGameTime({ startAt, timeScale }: Timing, interval = 100): number {
  const now = useNow(interval);
  return now === null || startAt === null ? Infinity : (now - startAt) / timeScale;
}

/** A simulation's clock is not the wall's. */
export function getTiming({ source, timeScale }: Contest, startAt: number | null | undefined): Timing {
  return { startAt: source === "live" ? (startAt ?? null) : null, timeScale };
}

export function Countdown(timing: Timing): ReactNode {
  const time = useGameTime(timing);
  const phase =
    PHASES.find(({ end }) => time < end) ??
    (time < TIMELINE.period + HANDOVER_MS / timing.timeScale ? PHASES.at(-1) : undefined);
  if (phase)
    return (
      <Stat
        label={phase.name}
        value={seconds(Math.max(0, phase.end - time) * timing.timeScale, 1)}
        hint={phase.until}
      />
    );
  return (
    <Stat
      label="No game is running"
      value={NONE}
      hint={
        Number.isFinite(time) ? `the last one ended ${ago((time - TIMELINE.deadline) * timing.timeScale)}` : undefined
      }
    />
  );
}

export function Timeline({ submissions, ...timing }: Timing & { submissions: readonly Submission[] }): ReactNode {
  const time = useGameTime(timing);
  return (
    <div className="text-xs text-muted">
      <div className="relative flex h-14 overflow-hidden rounded-lg border border-line">
        {PHASES.map(({ name, start, end, look }) => (
          <div key={name} className={`p-1 ${look}`} style={{ width: toPercentOfGame(end - start) }}>
            {end < TIMELINE.period && name}
          </div>
        ))}
        {submissions.map(({ id, sentTime, currentScore, answer }, i) => (
          <div
            key={id}
            className="absolute bottom-1.5 grid w-0 justify-center justify-items-center text-ink"
            style={{ left: `max(0.8rem, ${toPercentOfGame(sentTime / timing.timeScale)})` }}
          >
            {((submissions[i + 1]?.sentTime ?? Infinity) - sentTime) / timing.timeScale > LABEL_MS && currentScore}
            <span className={`size-2.5 rounded-full ${DOTS[answer]}`} />
          </div>
        ))}
        {time < TIMELINE.period && (
          <div className="absolute inset-y-0 w-0.5 bg-us" style={{ left: toPercentOfGame(time) }} />
        )}
      </div>
      <div className="flex">
        {PHASES.map(({ start, end }) => (
          <span key={start} className="whitespace-nowrap" style={{ width: toPercentOfGame(end - start) }}>
            {Number(((start * timing.timeScale) / 1000).toFixed(1))} s
          </span>
        ))}
      </div>
    </div>
  );
}
