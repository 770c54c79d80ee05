import { formatCount } from "@slalom/runtime";
import { DOUBLING_PERIOD, getPeriod, TIMELINE } from "@slalom/sim";
import type { ReactNode } from "react";
import { PageTitle, Stat } from "~/components/layout";
import type { Contest, Overview } from "~/lib/api";
import { describeAssumedEnd, duration, exact, formatInWins, NONE, ordinal, seconds } from "~/lib/format";
import { usePulse } from "~/lib/pulse";
import { useNow } from "~/lib/use-now";
import { findMoment, type LiveGame } from "./running-game";

export interface LiveProps {
  readonly contest: Contest;
  readonly overview: Overview;
  readonly live: LiveGame;
}

/** Names the running game by the same clock as `Schedule`, and says so when the stored games are behind that clock. */
export function LiveTitle({ contest, overview, live }: LiveProps): ReactNode {
  const { name, endsAt, source } = contest;
  const { seenId, runningId } = findMoment(contest, live, useNow(1000));
  const stored = `${formatCount(overview.numGames, "game")} stored, with ${formatCount(overview.standings.length, "player")}`;
  if (overview.gameId === endsAt) return <PageTitle title={name} hint={`Ended with game ${endsAt}: ${stored}`} />;

  const isRunning = seenId > 0 && runningId <= (endsAt ?? Infinity);
  const isAhead = runningId > seenId;
  const game = `Game ${runningId}${endsAt === null || source === "imported" ? "" : ` of ${endsAt}`}${isAhead ? ", by the clock" : ""}`;
  const progress = isAhead ? `the bot last saw game ${seenId}, so the results below stop there.` : stored;
  return <PageTitle title={isRunning ? game : name} hint={<bdi>{`${name}: ${progress}`}</bdi>} />;
}

/** Our place, and the gap to the nearest rival above us. With no side chosen, the same for the leader. */
export function Position({ contest, overview: { gameId, standings }, live }: LiveProps): ReactNode {
  const us = contest.player;
  // Under an alarm the contest may have moved on, so nothing here may look like good news.
  const { connection, status } = usePulse();
  const isStale = connection !== "live" || (status.isAtStake && status.contestId === contest.id);
  const subject = us === null ? standings[0] : standings.find(({ player }) => player === us);
  if (!subject) return <Stat label="Our place" value={NONE} hint="we have no result yet" />;

  const isLeading = subject.place === 1;
  const rival = standings[isLeading ? 1 : subject.place - 2];
  const gap = (rival?.total ?? 0n) - subject.total;
  const weightId = live?.gameId ?? gameId;
  return (
    <>
      <Stat
        label={us === null ? "Leader" : "Our place"}
        tone={isStale ? "muted" : "us"}
        value={us === null ? subject.player : ordinal(subject.place)}
        hint={`of ${exact(standings.length)}, after game ${gameId}`}
      />
      {rival && (
        <Stat
          label={isLeading ? "Lead" : `Gap to ${ordinal(rival.place)} place`}
          tone={isStale ? "muted" : isLeading ? "good" : "plain"}
          value={isLeading ? `${formatInWins(-gap, weightId)} ahead` : `${formatInWins(gap, weightId)} behind`}
          hint={<bdi>{`${isLeading ? "of " : ""}${rival.player}, at game ${weightId}'s weight`}</bdi>}
        />
      )}
    </>
  );
}

const PHASES = [
  { name: "Placing targets", until: "to the reveal", end: TIMELINE.reveal },
  { name: "Planning", until: "to the deadline", end: TIMELINE.deadline },
  { name: "Ranking", until: "to the next game", end: TIMELINE.period },
];

export function Countdown({ contest, live }: LiveProps): ReactNode {
  const { playedId, connection } = usePulse();
  const { time, isOverdue } = findMoment(contest, live, useNow(100));
  if (playedId !== contest.id || connection !== "live") return null;
  const phase = PHASES.find(({ end }) => time < end) ?? PHASES.at(-1);
  if (isOverdue || !phase) return <Stat label="The bot sees no game" value={NONE} />;
  const left = Math.max(0, phase.end - time) * contest.timeScale;
  return <Stat label={phase.name} value={seconds(left, 1)} hint={phase.until} />;
}

/** The games to the next doubling, and the time left. Both go by the clock, so they keep counting when the bot stops. */
export function Schedule({ contest, live }: LiveProps): ReactNode {
  const { endsAt, timeScale } = contest;
  const { seenId, time, runningId, isOverdue } = findMoment(contest, live, useNow(1000));
  if (seenId === 0) return null;
  if (endsAt !== null && runningId > endsAt)
    return <Stat label="Time left" value="None" hint="by the clock, the contest is over" />;
  // A simulation, an imported table and a practice contest that has stopped are on no clock.
  const isOnClock = contest.source === "live" && !(contest.isPractice && isOverdue);
  const doublesAt = (getPeriod(runningId) + 1) * DOUBLING_PERIOD + 1;
  const gamesToDoubling = formatCount(doublesAt - runningId, "game");
  return (
    <>
      {doublesAt <= (endsAt ?? Infinity) && (
        <Stat label="Rank points double in" value={gamesToDoubling} hint={`with game ${doublesAt}`} />
      )}
      {endsAt !== null && isOnClock && (
        <Stat
          label="Time left"
          value={duration(Math.max(0, (endsAt - seenId + 1) * TIMELINE.period - time) * timeScale)}
          hint={`${formatCount(endsAt - runningId, "game")} after game ${runningId}${describeAssumedEnd(contest)}`}
        />
      )}
    </>
  );
}
