"use client";

import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import type { ReactNode } from "react";
import { BotHealth } from "~/components/bot-health";
import { GamesTable } from "~/components/games-table";
import { InContest } from "~/components/in-contest";
import { Card, Columns, PageTitle, Stack, Stat, Stats } from "~/components/layout";
import { LiveField, type LiveGame, useLiveFlight } from "~/components/live-field";
import { Empty, Loaded } from "~/components/states";
import { SubmissionsTable } from "~/components/submissions-table";
import { Countdown, Timeline, timingOf } from "~/components/timeline";
import { type Contest, useTRPC } from "~/lib/api";
import { counted, gameOfContest, NONE, ordinal } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";

const RECENT_GAMES = 5;

export function LivePage(): ReactNode {
  return <InContest isFollowing>{(contest) => <Live contest={contest} />}</InContest>;
}

function Live({ contest }: { contest: Contest }): ReactNode {
  const query = useQuery(useTRPC().live.game.queryOptions({ contestId: contest.id }));
  return (
    <Loaded query={query}>
      {(live) =>
        live?.targets ? (
          <Running contest={contest} live={live} targets={live.targets} />
        ) : (
          <Empty
            title={
              contest.source === "imported"
                ? "An imported contest has no targets or plans to watch"
                : "No game has started yet"
            }
          >
            {contest.source === "imported" && "Its results are under Standings, Games and Analytics. "}
            Run <code>slalom start</code> to watch the bot play.
          </Empty>
        )
      }
    </Loaded>
  );
}

function Running({
  contest,
  live,
  targets,
}: {
  contest: Contest;
  live: LiveGame;
  targets: NonNullable<LiveGame["targets"]>;
}): ReactNode {
  const { gameId, isRevealed, ownOptional, submissions, rank } = live;
  const [{ flight }, linkTo] = [useLiveFlight(live), useLinks()];
  const recent = useQuery(useTRPC().contests.overview.queryOptions({ contestId: contest.id })).data?.recent ?? [];
  const lastPoint = flight?.visits.at(-1);
  const timing = timingOf(contest, live.startAt);

  return (
    <>
      <PageTitle
        title={gameOfContest(gameId, contest.endsAt)}
        hint={contest.name}
        actions={
          <Link className="button" prefetch={false} href={linkTo(`/games/${gameId}`)}>
            Open its replay
          </Link>
        }
      />
      <Stats>
        <Countdown {...timing} />
        <Stat
          label={rank ? `Our score, ranked ${ordinal(rank)}` : "Our best so far"}
          tone="us"
          value={flight?.score ?? NONE}
          hint={lastPoint && `last point in step ${Math.ceil(lastPoint.time)}`}
        />
        <Stat
          label="Optional targets"
          value={isRevealed ? targets.optional.length : "Hidden"}
          hint={ownOptional ? "one is ours" : "none is ours"}
        />
        <BotHealth />
      </Stats>
      <Columns>
        <Card title="Our best trajectory">
          <LiveField live={live} />
        </Card>
        <Stack>
          <Card title="Submissions" hint={`${counted(submissions.length, "plan")} sent`}>
            <Timeline {...timing} submissions={submissions} />
            <SubmissionsTable submissions={submissions} />
          </Card>
          {recent.length > 0 && (
            <Card title="The last games">
              <GamesTable contest={contest} games={recent.slice(0, RECENT_GAMES)} />
            </Card>
          )}
        </Stack>
      </Columns>
    </>
  );
}
