"use client";

import { parseGame, parsePoint } from "@slalom/sim";
import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { type ReactNode, useMemo } from "react";
import { BotHealth } from "~/components/bot-health";
import { Field } from "~/components/field/field";
import { Targets } from "~/components/field/targets";
import { Track } from "~/components/field/track";
import { useView } from "~/components/field/use-view";
import { GamesTable } from "~/components/games-table";
import { InContest } from "~/components/in-contest";
import { Card, Columns, PageTitle, Stack, Stat, Stats } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { SubmissionsTable } from "~/components/submissions-table";
import { type Contest, type Outputs, useTRPC } from "~/lib/api";
import { fly } from "~/lib/flight";
import { counted, NONE, ordinal } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";
import { Countdown, Timeline } from "./timeline";

type LiveGame = NonNullable<Outputs["live"]["game"]>;
const RECENT_GAMES = 5;

export function LivePage(): ReactNode {
  return <InContest>{(contest) => <Live contest={contest} />}</InContest>;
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
  const { gameId, isRevealed, ownOptional, plan, submissions, rank } = live;
  const [control, linkTo] = [useView(), useLinks()];
  const recent = useQuery(useTRPC().contests.overview.queryOptions({ contestId: contest.id })).data?.recent ?? [];
  // Until the reveal, the only optional target that we know of is our own.
  const game = useMemo(
    () => parseGame(isRevealed || !ownOptional ? targets : { ...targets, optional: [ownOptional] }),
    [targets, isRevealed, ownOptional],
  );
  const flight = useMemo(() => plan && fly(game, plan), [game, plan]);
  const lastPoint = flight?.visits.at(-1);
  // A simulation's clock is not the wall's.
  const timing = { startAt: contest.source === "live" ? live.startAt : null, timeScale: contest.timeScale };

  return (
    <>
      <PageTitle
        title={`Game ${gameId}`}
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
          <Field control={control} label="The targets and our best trajectory">
            {flight && <Track flight={flight} />}
            <Targets game={game} control={control} own={ownOptional ? parsePoint(ownOptional) : undefined} />
          </Field>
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
