"use client";

import { CONTEST_GAMES, rankPoints, type Standing } from "@slalom/sim";
import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { BotHealth } from "~/components/bot-health";
import { HistoryStart } from "~/components/game-range";
import { GamesTable } from "~/components/games-table";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, Columns, PageTitle, Stat, Stats } from "~/components/layout";
import { StandingsTable } from "~/components/standings-table";
import { Loaded } from "~/components/states";
import { WhoAreWe } from "~/components/who-are-we";
import { type Contest, type Outputs, useTRPC } from "~/lib/api";
import { ratio } from "~/lib/big-numbers";
import { counted, NONE, ordinal, percent, readable } from "~/lib/format";
import { useContests, useLinks } from "~/lib/use-contest";

type Summary = Outputs["contests"]["overview"];

export interface FirstOverview {
  readonly contestId: number;
  readonly overview: Summary;
}

export function OverviewPage({ first }: { first: FirstOverview | undefined }): ReactNode {
  return (
    <InContest>
      {(contest) => <Overview contest={contest} first={first?.contestId === contest.id ? first.overview : undefined} />}
    </InContest>
  );
}

function Overview({ contest, first }: { contest: Contest; first: Summary | undefined }): ReactNode {
  const query = useQuery({
    ...useTRPC().contests.overview.queryOptions({ contestId: contest.id }),
    initialData: first,
  });
  const linkTo = useLinks();
  const isLatestLive = useContests().data?.find(({ source }) => source === "live")?.id === contest.id;
  return (
    <Loaded query={query}>
      {(summary) => {
        const { gameId, standings, recent, numGames } = summary;
        // The official server ends one game early.
        const isFinal =
          contest.source === "imported" || gameId === CONTEST_GAMES || (gameId === CONTEST_GAMES - 1 && !isLatestLive);
        return (
          <>
            <PageTitle
              title={contest.name}
              hint={`${counted(numGames, "game")} played, by ${counted(standings.length, "player")}`}
            />
            <WhoAreWe contest={contest} />
            <HistoryStart contest={contest} />
            {contest.discrepancy && (
              <Notice tone="warn">These standings differ from the server's: {contest.discrepancy}.</Notice>
            )}
            <Stats>
              <Position summary={summary} us={contest.player} />
              <BotHealth />
            </Stats>
            {gameId === 0 ? (
              <NoResults />
            ) : (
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
                  <GamesTable contest={contest} games={recent} />
                </Card>
              </Columns>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

/** Our place and our gap. With no side chosen, the leader's. */
function Position({ summary, us }: { summary: Summary; us: string | null }): ReactNode {
  const { gameId, standings, numGames, numPlayed, numWon } = summary;
  const ours = standings.find(({ player }) => player === us);
  const subject = ours ?? standings[0];
  if (!subject) return <Stat label="Our place" value={NONE} />;

  const neighbour = standings[subject.place === 1 ? 1 : subject.place - 2];
  return (
    <>
      {ours ? (
        <Stat
          label="Our place"
          tone="us"
          value={ordinal(ours.place)}
          hint={`of ${standings.length}, with ${readable(ours.total)} points`}
        />
      ) : (
        <Stat label="Leader" value={subject.player} hint={`with ${readable(subject.total)} points`} />
      )}
      {neighbour && <Gap subject={subject} neighbour={neighbour} gameId={gameId} />}
      {ours && (
        <Stat
          label="Games won"
          value={`${numWon} of ${numGames}`}
          hint={`${percent(numWon / numGames, 0)}, and ${numGames - numPlayed} missed`}
        />
      )}
    </>
  );
}

function Gap({ subject, neighbour, gameId }: { subject: Standing; neighbour: Standing; gameId: number }): ReactNode {
  const isAhead = subject.place < neighbour.place;
  const gap = isAhead ? subject.total - neighbour.total : neighbour.total - subject.total;
  return (
    <Stat
      label={`${isAhead ? "Ahead of" : "Behind"} ${ordinal(neighbour.place)} by`}
      value={readable(gap)}
      tone={isAhead ? "good" : "plain"}
      hint={`${neighbour.player}; the worth of ${ratio(gap, rankPoints(1, gameId)).toFixed(1)} wins in game ${gameId}`}
    />
  );
}
