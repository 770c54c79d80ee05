import { ratio } from "@slalom/api/big-numbers";
import { computeOutlook } from "@slalom/api/outlook";
import { formatCount } from "@slalom/runtime";
import type { ReactNode } from "react";
import { Stat, Stats } from "~/components/layout";
import type { Contest, Outputs } from "~/lib/api";
import { describeAssumedEnd, formatInWins, ordinal, percent } from "~/lib/format";

const PASSING = {
  certain: "Winning every game that is left would pass them, whatever they do.",
  possible: "Even winning every game is too little if they always come second.",
  impossible: "No results can close this gap.",
};

/** What is certain about our final place, and what the next place or the lead takes. */
export function Outlook({ contest, table }: { contest: Contest; table: Outputs["standings"]["table"] }): ReactNode {
  const outlook = computeOutlook(table, contest.player, contest.endsAt);
  if (!outlook) return null;
  const { place, best, worst, next, safeRank, horizon, gamesLeft, pointsLeft, pointsPast } = outlook;
  const share = ratio(pointsLeft, pointsLeft + pointsPast);
  const end = contest.endsAt === null ? `be, after game ${horizon},` : "finish";
  return (
    <Stats isWordy>
      <Stat
        label={best === worst ? `We are certain to ${end}` : `We can still ${end} anywhere from`}
        tone="us"
        value={best === worst ? ordinal(best) : `${ordinal(best)} to ${ordinal(worst)}`}
        hint={`That is among the ${formatCount(table.standings.length, "player")} after game ${table.gameId}, where we are ${ordinal(place)}. With ${formatCount(gamesLeft, "game")} left, ${share > 0.99 ? "over 99%" : percent(share, 0)} of all rank points are still to be won${describeAssumedEnd(contest)}.`}
      />
      {next ? (
        <Stat
          label={`${ordinal(place - 1)} place takes`}
          value={formatInWins(next.gap, table.gameId)}
          hint={<bdi>{`That is the gap to ${next.player}. ${PASSING[next.passing]}`}</bdi>}
        />
      ) : safeRank === null ? (
        <Stat label="The lead is safe with" value="Any results" hint="We keep it even if we miss every game." />
      ) : (
        <Stat
          label="The lead is safe with"
          value={`${safeRank > 1 ? `${ordinal(safeRank)} or better` : "A win"} in every game`}
          hint="That is enough, whatever the others do. Less may do as well."
        />
      )}
    </Stats>
  );
}
