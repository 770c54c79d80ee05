"use client";

import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { HistoryStart } from "~/components/game-range";
import { GamesTable } from "~/components/games-table";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, Columns, PageTitle, Stack, Stats } from "~/components/layout";
import { LiveField, type LiveGame, useLiveFlight } from "~/components/live-field";
import { StandingsTable } from "~/components/standings-table";
import { Loaded } from "~/components/states";
import { Countdown, timingOf } from "~/components/timeline";
import { WhoAreWe } from "~/components/who-are-we";
import { type Contest, useTRPC } from "~/lib/api";
import { counted, gameOfContest } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";
import { Race, RecentScores } from "./charts";
import { Position, type Summary } from "./position";

export interface FirstOverview {
  readonly contestId: number;
  readonly overview: Summary;
}

const LISTED_GAMES = 12;

export function OverviewPage({ first }: { first: FirstOverview | undefined }): ReactNode {
  return (
    <InContest isFollowing>
      {(contest) => <Overview contest={contest} first={first?.contestId === contest.id ? first.overview : undefined} />}
    </InContest>
  );
}

function Overview({ contest, first }: { contest: Contest; first: Summary | undefined }): ReactNode {
  const [trpc, linkTo] = [useTRPC(), useLinks()];
  const query = useQuery({ ...trpc.contests.overview.queryOptions({ contestId: contest.id }), initialData: first });
  const live = useQuery(trpc.live.game.queryOptions({ contestId: contest.id })).data;
  return (
    <Loaded query={query}>
      {(summary) => {
        const { gameId, standings, recent, numGames } = summary;
        const [isFinal, currentId] = [gameId === contest.endsAt, live?.gameId ?? contest.lastGameId];
        const charts =
          gameId === 0 ? (
            <NoResults />
          ) : (
            <>
              <Race {...{ contest, summary }} />
              <RecentScores {...{ contest, summary }} />
            </>
          );
        return (
          <>
            <PageTitle
              title={isFinal || currentId === 0 ? contest.name : gameOfContest(currentId, contest.endsAt)}
              hint={`${isFinal ? `Ended with game ${gameId}` : contest.name}: ${counted(numGames, "game")} played, by ${counted(standings.length, "player")}`}
            />
            <WhoAreWe contest={contest} />
            <HistoryStart contest={contest} />
            {contest.discrepancy && (
              <Notice tone="warn">These standings differ from the server's: {contest.discrepancy}.</Notice>
            )}
            <Stats>
              {contest.isPlaying && !isFinal && live?.startAt && <Countdown {...timingOf(contest, live.startAt)} />}
              <Position summary={summary} us={contest.player} />
            </Stats>
            <Columns>
              {live?.targets ? (
                <>
                  <Trajectory live={live} />
                  <Stack>{charts}</Stack>
                </>
              ) : (
                charts
              )}
            </Columns>
            {gameId > 0 && (
              <Columns>
                <Card title={isFinal ? "Final standings" : "Standings"} hint={`After game ${gameId}`}>
                  <StandingsTable standings={standings} us={contest.player} />
                </Card>
                <Card
                  title="The last games"
                  actions={
                    <Link className="link text-sm" href={linkTo("/games")}>
                      All {counted(numGames, "game")}
                    </Link>
                  }
                >
                  <GamesTable contest={contest} games={recent.slice(0, LISTED_GAMES)} />
                </Card>
              </Columns>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function Trajectory({ live }: { live: LiveGame }): ReactNode {
  const { flight } = useLiveFlight(live);
  return (
    <Card
      title={`Our trajectory in game ${live.gameId}`}
      hint={
        flight
          ? `It scores ${flight.score}${live.isRevealed ? "" : ", before the optional targets show"}.`
          : "There is no plan yet."
      }
    >
      <LiveField live={live} />
    </Card>
  );
}
