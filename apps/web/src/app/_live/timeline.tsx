import { TIMELINE } from "@slalom/sim";
import type { ReactNode } from "react";
import { Stat } from "~/components/layout";
import type { Contest, Submission } from "~/lib/api";
import { NONE, seconds } from "~/lib/format";
import { useNow } from "~/lib/use-now";
import { findMoment, type LiveGame } from "./running-game";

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
const TICK_MS = 100;

const toPercentOfGame = (time: number): string => `${(100 * Math.max(0, time)) / TIMELINE.period}%`;

export function Countdown({ contest, live }: { contest: Contest; live: LiveGame }): ReactNode {
  const { time, isOverdue } = findMoment(contest, live, useNow(TICK_MS));
  const phase = PHASES.findLast(({ start }) => start <= Math.max(0, time));
  if (isOverdue || !phase) return <Stat label="The bot sees no game" value={NONE} />;
  return (
    <Stat label={phase.name} value={seconds(Math.max(0, phase.end - time) * contest.timeScale, 1)} hint={phase.until} />
  );
}

export function Timeline({ contest, live }: { contest: Contest; live: NonNullable<LiveGame> }): ReactNode {
  const { timeScale } = contest;
  const { submissions } = live;
  const { time } = findMoment(contest, live, useNow(TICK_MS));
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
            style={{ left: `max(0.8rem, ${toPercentOfGame(sentTime / timeScale)})` }}
          >
            {((submissions[i + 1]?.sentTime ?? Infinity) - sentTime) / timeScale > LABEL_MS && currentScore}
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
            {Number(((start * timeScale) / 1000).toFixed(1))} s
          </span>
        ))}
      </div>
    </div>
  );
}
