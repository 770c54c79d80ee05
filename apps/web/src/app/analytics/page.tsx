"use client";

import { average, isPlayed } from "@slalom/api/averages";
import { computeLead, weighByRankPoints } from "@slalom/api/debrief";
import { formatCount } from "@slalom/runtime";
import { parseAsStringLiteral, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { RangeTitle } from "~/components/contest-page";
import { Toggles } from "~/components/controls";
import { InContest, NoResults } from "~/components/in-contest";
import { Columns, Stat, Stats } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import type { Contest, GameSummary } from "~/lib/api";
import { exact, percent, signed } from "~/lib/format";
import { useGames } from "~/lib/use-game-range";
import { type CardProps, PlanTimes, RankSpread, ScoreByOptional, Scores, TimeToSpare } from "./charts";
import { Debrief } from "./debrief";
import { HeadToHead } from "./head-to-head";
import { PlaceCurve } from "./place-curve";
import { PlannerPeriods, Planners } from "./planners";

const WEIGHTS = ["rank-points", "equal"] as const;
const WEIGHT_NAMES = { "rank-points": "Weigh games by rank points", equal: "Count all games alike" };

export default function AnalyticsPage(): ReactNode {
  return <InContest>{(contest) => <Analytics contest={contest} />}</InContest>;
}

function Analytics({ contest }: { contest: Contest }): ReactNode {
  const [weight, setWeight] = useQueryState("weight", parseAsStringLiteral(WEIGHTS).withDefault("rank-points"));
  return (
    <>
      <RangeTitle title="Analytics" contest={contest}>
        <Toggles
          label="Weighting"
          value={weight}
          options={WEIGHTS}
          getLabel={(each) => WEIGHT_NAMES[each]}
          onChange={setWeight}
        />
      </RangeTitle>
      <Loaded query={useGames(contest)}>
        {(all) => {
          const games = all.filter(({ isRanked }) => isRanked);
          const last = games.at(-1);
          if (!last)
            return contest.numGames > all.length ? <Empty title="No game of this range has a result" /> : <NoResults />;
          const isByRankPoints = weight === "rank-points";
          const weighting = { isByRankPoints, weigh: isByRankPoints ? weighByRankPoints(last.gameId) : () => 1 };
          return <Cards contest={contest} games={games} played={games.filter(isPlayed)} weighting={weighting} />;
        }}
      </Loaded>
    </>
  );
}

/** A card that would have one bar or one row leaves itself out, as those about plans do for an imported table. */
function Cards(props: CardProps): ReactNode {
  const hasSide = props.contest.player !== null;
  return (
    <>
      {hasSide ? <Debrief {...props} /> : <Empty title="The debrief needs to know which player we are" />}
      {props.played.length > 0 && <Figures {...props} />}
      <Scores {...props} />
      <Columns>
        {[PlaceCurve, HeadToHead, RankSpread, ScoreByOptional, PlanTimes, TimeToSpare, Planners, PlannerPeriods].map(
          (Card, i) => (
            <Card key={i} {...props} />
          ),
        )}
      </Columns>
    </>
  );
}

const formatMean = (mean: number): string => mean.toFixed(1);

function Figures({ games, played, weighting }: CardProps): ReactNode {
  const showMean = (label: string, pick: (game: GameSummary) => number | null, format = formatMean): ReactNode => {
    const some = played.filter((game) => pick(game) !== null);
    const hint = weighting.isByRankPoints ? "weighted by rank points" : `over ${formatCount(some.length, "game")}`;
    return some.length > 0 && <Stat label={label} value={format(average(some, weighting, pick))} hint={hint} />;
  };
  const showShare = (label: string, isOne: (game: GameSummary) => boolean): ReactNode => {
    const count = `${exact(games.filter(isOne).length)} of ${formatCount(games.length, "game")}`;
    const hint = weighting.isByRankPoints ? "of games, weighted by rank points" : count;
    return <Stat label={label} value={percent(average(games, weighting, isOne), 0)} hint={hint} />;
  };
  return (
    <Stats>
      {showMean("Mean score", ({ score }) => score)}
      {showMean("Lead over the best rival", computeLead, (lead) => signed(lead, 2))}
      {showMean("Mean rank", ({ rank }) => rank)}
      {showShare("Won", ({ rank }) => rank === 1)}
      {showShare("Lost a tie, at any rank", ({ tiesLost }) => tiesLost > 0)}
      {showShare("Missed", ({ rank }) => rank === null)}
    </Stats>
  );
}
