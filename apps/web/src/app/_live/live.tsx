"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { LeadChart } from "~/components/chart/lead-chart";
import { HistoryStart } from "~/components/game-range";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, Columns, Stack, Stats } from "~/components/layout";
import { listUsualPlayers, RaceChart } from "~/components/race-chart";
import { StandingsTable } from "~/components/standings-table";
import { Loaded } from "~/components/states";
import { WhoAreWe } from "~/components/who-are-we";
import { type Contest, type Overview, useTRPC } from "~/lib/api";
import { computeLead } from "~/lib/outcomes";
import { POLL_MS, usePulse } from "~/lib/pulse";
import { CurrentGame } from "./current-game";
import { LiveTitle, Position, Schedule } from "./position";
import { RankStrip } from "./rank-strip";
import { Countdown, getTiming } from "./timeline";

export function LivePage(): ReactNode {
  return <InContest isFollowing>{(contest) => <Live contest={contest} />}</InContest>;
}

function Live({ contest }: { contest: Contest }): ReactNode {
  const trpc = useTRPC();
  const isPlaying = usePulse().playedId === contest.id;
  const query = useQuery(trpc.contests.overview.queryOptions({ contestId: contest.id }));
  const live = useQuery(trpc.live.game.queryOptions({ contestId: contest.id }, { refetchInterval: POLL_MS })).data;
  return (
    <Loaded query={query}>
      {(overview) => {
        const { gameId, standings } = overview;
        const isFinal = gameId === contest.endsAt;
        const currentId = Math.max(live?.gameId ?? contest.lastGameId, gameId);
        const isImported = contest.source === "imported";
        const timing = getTiming(contest, live?.startAt);
        return (
          <>
            <LiveTitle {...{ contest, overview, currentId, ...timing }} />
            <WhoAreWe contest={contest} />
            <HistoryStart contest={contest} />
            {contest.discrepancy && (
              <Notice tone="warn">These standings differ from the server's: {contest.discrepancy}.</Notice>
            )}
            <Stats>
              <Position overview={overview} contest={contest} currentId={currentId} />
              {isPlaying && !isFinal && <Countdown {...timing} />}
              {!isFinal && currentId > 0 && <Schedule {...timing} currentId={currentId} endsAt={contest.endsAt} />}
            </Stats>
            {contest.player !== null && overview.recent.length > 0 && <RankStrip overview={overview} />}
            <Columns>
              {live?.targets && <CurrentGame contest={contest} live={live} />}
              {isImported && gameId > 0 && (
                <Stack>
                  <Race contest={contest} overview={overview} />
                  <RecentLeads overview={overview} />
                </Stack>
              )}
              <Stack>
                {!isImported && <RecentLeads overview={overview} />}
                {gameId === 0 ? (
                  <NoResults />
                ) : (
                  <Card title={isFinal ? "Final standings" : `Standings after game ${gameId}`}>
                    <StandingsTable standings={standings} us={contest.player} gameId={currentId} />
                  </Card>
                )}
              </Stack>
            </Columns>
          </>
        );
      }}
    </Loaded>
  );
}

function RecentLeads({ overview }: { overview: Overview }): ReactNode {
  const duels = overview.recent.toReversed().flatMap((game) => {
    const lead = computeLead(game);
    return lead === null ? [] : [{ gameId: game.gameId, lead, isWon: game.rank === 1 }];
  });
  if (duels.length < 2) return null;
  return (
    <Card title="Our lead over the best rival" hint="At zero, the tie-break decided. Click a game to open it.">
      <LeadChart duels={duels} rival="A rival" />
    </Card>
  );
}

/** An imported table has no field to show, so the course of the contest takes the field's place. */
function Race({ contest, overview: { standings, gameId } }: { contest: Contest; overview: Overview }): ReactNode {
  const players = listUsualPlayers(standings, contest.player);
  const from = Math.max(1, Math.min(contest.firstGameId, gameId));
  const query = useQuery({
    ...useTRPC().standings.race.queryOptions({ contestId: contest.id, players, from, to: gameId }),
    placeholderData: keepPreviousData,
  });
  return (
    <Card title="The race for rank points">
      <Loaded query={query}>{(data) => <RaceChart {...{ contest, data }} measure="share" />}</Loaded>
    </Card>
  );
}
