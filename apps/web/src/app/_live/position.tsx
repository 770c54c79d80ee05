import { formatCount } from "@slalom/runtime";
import { DOUBLING_PERIOD, getPeriod, TIMELINE } from "@slalom/sim";
import type { ReactNode } from "react";
import { PageTitle, Stat } from "~/components/layout";
import { Wins } from "~/components/points";
import type { Contest, Overview } from "~/lib/api";
import { duration, NONE, ordinal } from "~/lib/format";
import { usePulse } from "~/lib/pulse";
import { findRunningId } from "./running-game";
import { type Timing, useGameTime } from "./timeline";

interface TitleProps extends Timing {
  readonly contest: Contest;
  readonly overview: Overview;
  readonly currentId: number;
}

/** Names the running game by the same clock as `Schedule`, and says so when the stored games are behind that clock. */
export function LiveTitle({ contest: { name, endsAt }, overview, currentId, ...timing }: TitleProps): ReactNode {
  const runningId = findRunningId(currentId, useGameTime(timing, 1000), timing.timeScale);
  const played = `${formatCount(overview.numGames, "game")} played, by ${formatCount(overview.standings.length, "player")}`;
  if (overview.gameId === endsAt) return <PageTitle title={name} hint={`Ended with game ${endsAt}: ${played}`} />;

  const isRunning = currentId > 0 && runningId <= (endsAt ?? Infinity);
  const game = `Game ${runningId}${endsAt === null ? "" : ` of ${endsAt}`}`;
  if (runningId === currentId) return <PageTitle title={isRunning ? game : name} hint={`${name}: ${played}`} />;
  return (
    <PageTitle
      title={isRunning ? `${game}, by the clock` : name}
      hint={`${name}: the bot last saw game ${currentId}, so the results below stop there.`}
    />
  );
}

interface PositionProps {
  readonly overview: Overview;
  readonly contest: Contest;
  /** The game at whose weight gaps are given. */
  readonly currentId: number;
}

/** Our place, and the gap to the nearest rival above us. With no side chosen, the same for the leader. */
export function Position({ overview: { gameId, standings }, contest, currentId }: PositionProps): ReactNode {
  const { id: contestId, player: us } = contest;
  // Under an alarm the contest may have moved on, so nothing here may look like good news.
  const { connection, status } = usePulse();
  const isStale = connection !== "live" || (status.isAtStake && status.contestId === contestId);
  const subject = us === null ? standings[0] : standings.find(({ player }) => player === us);
  if (!subject) return <Stat label="Our place" value={NONE} hint="we have no result yet" />;

  const isLeading = subject.place === 1;
  const rival = standings[isLeading ? 1 : subject.place - 2];
  return (
    <>
      <Stat
        label={us === null ? "Leader" : "Our place"}
        tone={isStale ? "muted" : "us"}
        value={us === null ? subject.player : ordinal(subject.place)}
        hint={`of ${standings.length}, after game ${gameId}`}
      />
      {rival && (
        <Stat
          label={isLeading ? "Lead" : `Gap to ${ordinal(rival.place)} place`}
          tone={isStale ? "muted" : isLeading ? "good" : "plain"}
          value={
            <>
              <Wins value={isLeading ? subject.total - rival.total : rival.total - subject.total} gameId={currentId} />{" "}
              <span className="text-base font-semibold">{isLeading ? "ahead" : "behind"}</span>
            </>
          }
          hint={
            <>
              {isLeading && "of "}
              <bdi>{rival.player}</bdi>, at game {currentId}'s weight
            </>
          }
        />
      )}
    </>
  );
}

/** The games to the next doubling, and the time left. Both go by the clock, so they keep counting when the bot stops. */
export function Schedule({
  currentId,
  endsAt,
  ...timing
}: Timing & { currentId: number; endsAt: number | null }): ReactNode {
  const time = useGameTime(timing, 1000);
  // A game that is not on the wall clock counts as over.
  const elapsed = Number.isFinite(time) ? Math.max(0, time) : TIMELINE.period - 1;
  const runningId = findRunningId(currentId, time, timing.timeScale);
  const doublesAt = (getPeriod(runningId) + 1) * DOUBLING_PERIOD + 1;
  if (endsAt !== null && runningId > endsAt)
    return <Stat label="Time left" value="None" hint="by the clock, the contest is over" />;
  return (
    <>
      {doublesAt <= (endsAt ?? Infinity) ? (
        <Stat
          label="Rank points double in"
          value={formatCount(doublesAt - runningId, "game")}
          hint={`with game ${doublesAt}`}
        />
      ) : (
        <Stat label="Rank points double" value="No more" hint="these games weigh the most" />
      )}
      {endsAt !== null && (
        <Stat
          label="Time left"
          value={duration(Math.max(0, (endsAt - currentId + 1) * TIMELINE.period - elapsed) * timing.timeScale)}
          hint={`${formatCount(endsAt - runningId, "game")} after game ${runningId}`}
        />
      )}
    </>
  );
}
