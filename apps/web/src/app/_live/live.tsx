"use client";

import { computeLead } from "@slalom/api/debrief";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { LeadChart } from "~/components/chart/lead-chart";
import { Caveats } from "~/components/contest-page";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, Columns, Stack, Stats } from "~/components/layout";
import { StandingsCard } from "~/components/standings-card";
import { Loaded } from "~/components/states";
import { type Contest, type Overview, useTRPC } from "~/lib/api";
import { POLL_MS, usePulse } from "~/lib/pulse";
import { CurrentGame } from "./current-game";
import { type LiveProps, LiveTitle, Position, Schedule } from "./position";
import { RankStrip } from "./rank-strip";
import { Countdown } from "./timeline";

export function LivePage(): ReactNode {
  return <InContest isFollowing>{(contest) => <LoadedLive contest={contest} />}</InContest>;
}

function LoadedLive({ contest }: { contest: Contest }): ReactNode {
  const trpc = useTRPC();
  const overview = useQuery(trpc.contests.overview.queryOptions({ contestId: contest.id }));
  const game = useQuery(trpc.live.game.queryOptions({ contestId: contest.id }, { refetchInterval: POLL_MS }));
  return (
    <Loaded query={overview}>
      {(data) => <Loaded query={game}>{(live) => <Live contest={contest} overview={data} live={live} />}</Loaded>}
    </Loaded>
  );
}

function Live(props: LiveProps): ReactNode {
  const { contest, overview, live } = props;
  const { playedId, connection } = usePulse();
  const isFinal = overview.gameId === contest.endsAt;
  const leads = <RecentLeads overview={overview} />;
  return (
    <>
      <LiveTitle {...props} />
      <Caveats contest={contest} />
      <Stats>
        <Position {...props} />
        {playedId === contest.id && connection === "live" && !isFinal && <Countdown {...props} />}
        {!isFinal && <Schedule {...props} />}
      </Stats>
      {contest.player !== null && overview.recent.length > 0 && <RankStrip overview={overview} />}
      <Columns>
        {live?.targets ? <CurrentGame contest={contest} live={live} /> : leads}
        <Stack>
          {live?.targets && leads}
          {overview.gameId === 0 ? (
            <NoResults />
          ) : (
            <StandingsCard contest={contest} table={overview} weightId={live?.gameId ?? overview.gameId} />
          )}
        </Stack>
      </Columns>
    </>
  );
}

function RecentLeads({ overview }: { overview: Overview }): ReactNode {
  const duels = overview.recent.toReversed().flatMap((game) => {
    const lead = computeLead(game);
    // The best rival's rank is first, or else second where we won alone.
    const rivalRank = game.rank === 1 && !game.isRankShared ? 2 : 1;
    return lead === null ? [] : [{ gameId: game.gameId, lead, ranksAhead: rivalRank - (game.rank ?? 0) }];
  });
  if (duels.length < 2) return null;
  return (
    <Card title="Our lead over the best rival" hint="At zero, the scores were equal. Click a game to open it.">
      <LeadChart duels={duels} rival="A rival" />
    </Card>
  );
}
