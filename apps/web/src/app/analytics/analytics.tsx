"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { RangeInputs, RangeNotice } from "~/components/game-range";
import { InContest, NoResults } from "~/components/in-contest";
import { Columns, PageTitle, Stat, Stats } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { WhoAreWe } from "~/components/who-are-we";
import { isMissed, isPlayed, leadOf, mean, type PlayedGame, splitByPlanner, weightedMean } from "~/lib/analytics";
import { type Contest, type GameSummary, useTRPC } from "~/lib/api";
import { counted, percent, signed } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";
import { BestPlanTimes, RankSpread, ScoreByOptional, Scores, TimeToSpare } from "./charts";
import { HeadToHead } from "./head-to-head";
import { PlannerPeriods } from "./planner-periods";
import { Planners } from "./planners";
import { WhatIf } from "./what-if";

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
        <Scores contest={contest} games={games} periods={periods} />
        <Empty title="The rest needs results of ours">
          {contest.source === "imported" && "Choose above who we are."}
        </Empty>
      </>
    );
  }
  return (
    <>
      <Headlines games={games} played={played} />
      <Scores contest={contest} games={games} periods={periods} />
      <Columns>
        <WhatIf contest={contest} />
        <HeadToHead contest={contest} games={played} />
        <RankSpread games={played} />
        {contest.source !== "imported" && (
          <>
            <ScoreByOptional games={played} />
            <BestPlanTimes games={played} timeScale={contest.timeScale} />
            <TimeToSpare contest={contest} games={played} />
            <Planners contest={contest} />
            <PlannerPeriods periods={periods} />
          </>
        )}
      </Columns>
    </>
  );
}

/** Each figure weighs a game by its rank points. The plain one is beside it. */
function Headlines({ games, played }: { games: readonly GameSummary[]; played: readonly PlayedGame[] }): ReactNode {
  const averages = (
    label: string,
    pick: (game: PlayedGame) => number,
    format: (value: number) => string,
  ): ReactNode => (
    <Stat
      label={label}
      value={format(weightedMean(played, pick))}
      hint={`${format(mean(played.map(pick)))} unweighted`}
    />
  );
  const share = (label: string, isOne: (game: GameSummary) => boolean): ReactNode => (
    <Stat
      label={label}
      value={percent(
        weightedMean(games, (game) => Number(isOne(game))),
        0,
      )}
      hint={`${games.filter(isOne).length} of ${counted(games.length, "game")}`}
    />
  );
  return (
    <>
      <p className="text-sm text-muted">
        Games {games[0]?.gameId} to {games.at(-1)?.gameId}. The large figures weigh each game by its rank points, which
        double every 30 games.
      </p>
      <Stats>
        {averages(
          "Mean score",
          ({ score }) => score,
          (value) => value.toFixed(1),
        )}
        {averages(
          "Lead over the best rival",
          (game) => leadOf(game) ?? 0,
          (value) => signed(value, 2),
        )}
        {averages(
          "Mean rank",
          ({ rank }) => rank,
          (value) => value.toFixed(1),
        )}
        {share("Won", ({ rank }) => rank === 1)}
        {share("Lost a rank on the tie-break", ({ tiesLost }) => tiesLost > 0)}
        {share("Missed", isMissed)}
      </Stats>
    </>
  );
}
