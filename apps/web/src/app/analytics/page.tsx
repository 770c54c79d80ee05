"use client";

import { average, isPlayed, splitByPlanner, type Weighting } from "@slalom/api/averages";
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
import { useGames } from "~/lib/use-games";
import { PlanTimes, RankSpread, ScoreByOptional, Scores, TimeToSpare } from "./charts";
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
          const weigh = isByRankPoints ? weighByRankPoints(last.gameId) : () => 1;
          return <Cards contest={contest} games={games} weighting={{ isByRankPoints, weigh }} />;
        }}
      </Loaded>
    </>
  );
}

interface CardsProps {
  readonly contest: Contest;
  readonly games: readonly GameSummary[];
  readonly weighting: Weighting;
}

/** A card that would have one bar or one row leaves itself out. */
function Cards({ contest, games, weighting }: CardsProps): ReactNode {
  const played = games.filter(isPlayed);
  const periods = splitByPlanner(games);
  if (contest.player === null) {
    return (
      <>
        <Empty title="The debrief needs results of ours">
          {contest.source === "imported" && "Choose above who we are."}
        </Empty>
        <Scores {...{ contest, games, periods }} />
      </>
    );
  }
  return (
    <>
      <Debrief games={games} weighting={weighting} />
      {played.length > 0 && <Figures games={games} weighting={weighting} />}
      <Scores {...{ contest, games, periods }} />
      <Columns>
        <PlaceCurve contest={contest} />
        <HeadToHead contest={contest} games={played} weighting={weighting} />
        <RankSpread games={played} weighting={weighting} />
        {contest.source !== "imported" && (
          <>
            <ScoreByOptional games={played} weighting={weighting} />
            <PlanTimes games={played} weighting={weighting} timeScale={contest.timeScale} />
            <TimeToSpare contest={contest} games={played} />
            <Planners contest={contest} />
            <PlannerPeriods periods={periods} weighting={weighting} />
          </>
        )}
      </Columns>
    </>
  );
}

function Figures({ games, weighting }: Omit<CardsProps, "contest">): ReactNode {
  const played = games.filter(isPlayed);
  const describeMean = ({ length }: readonly GameSummary[]): string =>
    weighting.isByRankPoints ? "weighted by rank points" : `over ${formatCount(length, "game")}`;
  const showShare = (label: string, isOne: (game: GameSummary) => boolean): ReactNode => (
    <Stat
      label={label}
      value={percent(average(games, weighting, isOne), 0)}
      hint={
        weighting.isByRankPoints
          ? "of games, weighted by rank points"
          : `${exact(games.filter(isOne).length)} of ${formatCount(games.length, "game")}`
      }
    />
  );
  const contested = played.filter(({ rivalScore }) => rivalScore !== null);
  const lead = average(contested, weighting, (game) => computeLead(game) ?? 0);
  return (
    <Stats>
      <Stat
        label="Mean score"
        value={average(played, weighting, ({ score }) => score).toFixed(1)}
        hint={describeMean(played)}
      />
      {contested.length > 0 && (
        <Stat label="Lead over the best rival" value={signed(lead, 2)} hint={describeMean(contested)} />
      )}
      <Stat
        label="Mean rank"
        value={average(played, weighting, ({ rank }) => rank).toFixed(1)}
        hint={describeMean(played)}
      />
      {showShare("Won", ({ rank }) => rank === 1)}
      {showShare("Lost a tie, at any rank", ({ tiesLost }) => tiesLost > 0)}
      {showShare("Missed", ({ rank }) => rank === null)}
    </Stats>
  );
}
