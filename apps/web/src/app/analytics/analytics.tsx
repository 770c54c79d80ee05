"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { RangeInputs, RangeNotice } from "~/components/game-range";
import { InContest, NoResults } from "~/components/in-contest";
import { Columns, PageTitle, Stat, Stats } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { WhoAreWe } from "~/components/who-are-we";
import {
  costOfMissed,
  gapToWinner,
  isMissed,
  isPlayed,
  mean,
  median,
  type PlayedGame,
  splitByPlanner,
} from "~/lib/analytics";
import { type Contest, type GameSummary, useTRPC } from "~/lib/api";
import { counted, ordinal, percent, readable, signed } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";
import { BestPlanTimes, Margins, RankSpread, ScoreByOptional, Scores } from "./charts";
import { HeadToHead } from "./head-to-head";
import { PlannerPeriods } from "./planner-periods";

export function AnalyticsPage(): ReactNode {
  return <InContest>{(contest) => <Analytics contest={contest} />}</InContest>;
}

function Analytics({ contest }: { contest: Contest }): ReactNode {
  const control = useGameRange(contest);
  const query = useQuery({
    ...useTRPC().games.all.queryOptions({ contestId: contest.id, ...control.range }),
    placeholderData: keepPreviousData,
  });
  return (
    <>
      <PageTitle title="Analytics" hint={contest.name} actions={<RangeInputs contest={contest} control={control} />} />
      <WhoAreWe contest={contest} />
      <RangeNotice contest={contest} control={control} />
      <Loaded query={query}>
        {(all) => {
          const games = all.filter(({ isRanked }) => isRanked);
          if (games.length > 0) return <Findings contest={contest} games={games} />;
          return contest.numGames > all.length ? <Empty title="No game of this range has a result" /> : <NoResults />;
        }}
      </Loaded>
    </>
  );
}

function Findings({ contest, games }: { contest: Contest; games: readonly GameSummary[] }): ReactNode {
  const played = games.filter(isPlayed);
  const periods = splitByPlanner(games);
  if (played.length === 0) {
    return (
      <>
        <Scores games={games} periods={periods} />
        <Empty title="The rest needs results of ours">
          {contest.source === "imported" && "Choose above who we are."}
        </Empty>
      </>
    );
  }
  return (
    <>
      <Headlines contest={contest} games={games} played={played} />
      <Scores games={games} periods={periods} />
      <Columns>
        <RankSpread games={played} />
        <HeadToHead contest={contest} games={played} />
        {contest.source !== "imported" && (
          <>
            <ScoreByOptional games={played} />
            <BestPlanTimes games={played} timeScale={contest.timeScale} />
            <Margins games={played} />
            <PlannerPeriods periods={periods} />
          </>
        )}
      </Columns>
    </>
  );
}

function Headlines({
  contest,
  games,
  played,
}: {
  contest: Contest;
  games: readonly GameSummary[];
  played: readonly PlayedGame[];
}): ReactNode {
  const standings = useQuery(useTRPC().standings.table.queryOptions({ contestId: contest.id })).data?.standings ?? [];
  const ours = standings.find(({ player }) => player === contest.player);
  const [missed, cost] = [games.filter(isMissed).length, costOfMissed(games)];
  const placeWithout = ours && 1 + standings.filter(({ total }) => total > ours.total + cost).length;
  const lost = played.filter(({ rank }) => rank > 1);
  return (
    <Stats>
      <Stat
        label="Mean score"
        tone="us"
        value={mean(played.map(({ score }) => score)).toFixed(1)}
        hint={`${signed(mean(played.map((game) => gapToWinner(game) ?? 0)), 2)} to the winner`}
      />
      <Stat
        label="Median rank"
        value={median(played.map(({ rank }) => rank))}
        hint={`first in ${percent(1 - lost.length / played.length, 0)} of ${counted(played.length, "game")}`}
      />
      <Stat
        label="Lost on the tie-break"
        value={lost.filter((game) => gapToWinner(game) === 0).length}
        hint={`of ${counted(lost.length, "game")} lost; ${lost.filter((game) => gapToWinner(game) === -1).length} more by one point`}
      />
      <Stat
        label={`${counted(missed, "missed game")} cost`}
        tone={missed > 0 ? "bad" : "good"}
        value={missed > 0 ? readable(cost) : "Nothing"}
        hint={
          missed > 0 &&
          placeWithout &&
          `at our rank in the games around them; with that we would be ${ordinal(placeWithout)}`
        }
      />
    </Stats>
  );
}
