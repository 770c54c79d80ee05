"use client";

import { computeLead, isWon } from "@slalom/api/debrief";
import type { ReactNode } from "react";
import { LeadChart } from "~/components/chart/game-chart";
import { Caveats } from "~/components/contest-page";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, Columns, Stack, Stats } from "~/components/layout";
import { StandingsCard } from "~/components/standings-card";
import { Query } from "~/components/states";
import { type Contest, type Overview, trpc } from "~/lib/api";
import { POLL_MS } from "~/lib/pulse";
import { CurrentGame } from "./_live/current-game";
import { Countdown, type LiveProps, LiveTitle, Position, Schedule } from "./_live/position";
import { RankStrip } from "./_live/rank-strip";

export default function LivePage(): ReactNode {
  const show = (contest: Contest, input = { contestId: contest.id }): ReactNode => (
    <Query of={trpc.contests.overview.queryOptions(input)}>
      {(overview) => (
        <Query of={trpc.live.game.queryOptions(input, { refetchInterval: POLL_MS })}>
          {(live) => <Live contest={contest} overview={overview} live={live} />}
        </Query>
      )}
    </Query>
  );
  return <InContest isFollowing>{show}</InContest>;
}

function Live(props: LiveProps): ReactNode {
  const { contest, overview, live } = props;
  const isFinal = overview.gameId === contest.endsAt;
  const leads = <RecentLeads overview={overview} />;
  return (
    <>
      <LiveTitle {...props} />
      <Caveats contest={contest} />
      <Stats>
        <Position {...props} />
        {!isFinal && <Countdown {...props} />}
        {!isFinal && <Schedule {...props} />}
      </Stats>
      {contest.player !== null && overview.recent.length > 0 && <RankStrip overview={overview} />}
      {overview.gameId === 0 && <NoResults />}
      <Columns>
        {live?.targets ? <CurrentGame contest={contest} live={live} /> : leads}
        <Stack>
          {live?.targets && leads}
          {overview.gameId > 0 && <StandingsCard contest={contest} table={overview} weightId={live?.gameId} />}
        </Stack>
      </Columns>
    </>
  );
}

function RecentLeads({ overview }: { overview: Overview }): ReactNode {
  const duels = overview.recent.toReversed().flatMap((game) => {
    const lead = computeLead(game);
    // The best rival's rank is first, or else second where we won alone.
    const rivalRank = isWon(game) ? 2 : 1;
    return lead === null ? [] : [{ gameId: game.gameId, lead, ranksAhead: rivalRank - (game.rank ?? 0) }];
  });
  if (duels.length < 2) return null;
  return (
    <Card title="Our lead over the best rival" hint="At zero, the scores were equal. Click a game to open it.">
      <LeadChart duels={duels} rival="A rival" />
    </Card>
  );
}
