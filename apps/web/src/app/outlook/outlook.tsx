"use client";

import { useQuery } from "@tanstack/react-query";
import { parseAsInteger, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Badge } from "~/components/badge";
import { WholeNumber } from "~/components/controls";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, PageTitle, Stat, Stats } from "~/components/layout";
import { Player } from "~/components/player";
import { Points } from "~/components/points";
import { Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { WhoAreWe } from "~/components/who-are-we";
import { type Contest, useTRPC } from "~/lib/api";
import { ratio } from "~/lib/big-numbers";
import { counted, percent, readable } from "~/lib/format";
import type { NeededRank, Outlook, Prospect } from "~/server/outlook";

export function OutlookPage(): ReactNode {
  return <InContest>{(contest) => <ContestOutlook contest={contest} />}</InContest>;
}

function ContestOutlook({ contest }: { contest: Contest }): ReactNode {
  const [after, setAfter] = useQueryState("after", parseAsInteger);
  const query = useQuery(useTRPC().standings.outlook.queryOptions({ contestId: contest.id, upTo: after || undefined }));
  return (
    <>
      <PageTitle
        title="Outlook"
        hint={contest.name}
        actions={<WholeNumber label="As it stood after game" value={after} placeholder="latest" onChange={setAfter} />}
      />
      <WhoAreWe contest={contest} />
      <Loaded query={query}>
        {(outlook) => (outlook.gameId === 0 ? <NoResults /> : <Prospects outlook={outlook} us={contest.player} />)}
      </Loaded>
    </>
  );
}

function describe(rank: NeededRank): string {
  return rank === "any" ? "Any" : rank === "none" ? "Out of reach" : rank.toFixed(2);
}

function Prospects({ outlook, us }: { outlook: Outlook; us: string | null }): ReactNode {
  const { gameId, horizon, gamesLeft, pointsLeft, pointsPast, prospects, needed } = outlook;
  const ours = prospects.find(({ player }) => player === us);
  return (
    <>
      <Stats>
        <Stat
          label="Still to play for"
          value={gamesLeft > 0 ? readable(pointsLeft) : "Nothing"}
          hint={
            gamesLeft > 0
              ? `${percent(ratio(pointsLeft, pointsLeft + pointsPast))} of a perfect contest, in ${counted(gamesLeft, "game")} up to game ${horizon}`
              : "the contest is over"
          }
        />
        {ours && (
          <Stat
            label="Can still pass us"
            value={prospects.filter(({ canPass }) => canPass).length}
            hint={`of ${prospects.length - ours.place} behind us, if they won every game and we missed them all`}
          />
        )}
        {needed && (
          <Stat
            label="Average rank to win"
            tone="us"
            value={describe(needed.onForm)}
            hint="if the others keep the form of their last 30 games"
          />
        )}
        {needed && (
          <Stat
            label="Average rank to be certain"
            value={describe(needed.forCertain)}
            hint="if the best of the others always takes the best rank that we leave"
          />
        )}
      </Stats>
      <Card title={`Prospects after game ${gameId}`} hint="The projection carries on each player's last 30 games.">
        <Table
          label="Prospects table"
          rows={prospects}
          keyOf={({ player }) => player}
          toneOf={({ player }) => player === us && "us"}
          columns={[
            { header: "Place", cell: ({ place }) => place },
            { header: "Player", isText: true, cell: ({ player }) => <Player name={player} us={us} /> },
            {
              header: "Rank points",
              isMinor: true,
              cell: ({ total }) => <Points value={total} />,
            },
            { header: "Projected", cell: ({ projectedTotal }) => <Points value={projectedTotal} /> },
            { header: "At most", isMinor: true, cell: ({ total }) => readable(total + pointsLeft) },
            !!ours && {
              header: "To us",
              isText: true,
              cell: (prospect) => <Threat prospect={prospect} ours={ours} pointsLeft={pointsLeft} />,
            },
          ]}
        />
      </Card>
    </>
  );
}

function Threat({ prospect, ours, pointsLeft }: { prospect: Prospect; ours: Prospect; pointsLeft: bigint }): ReactNode {
  if (prospect === ours) return null;
  if (prospect.place < ours.place)
    return <Badge>{ours.total + pointsLeft > prospect.total ? "ahead, in reach" : "out of reach"}</Badge>;
  if (prospect.canPassUsInSecond) return <Badge tone="bad">can pass us by winning</Badge>;
  return prospect.canPass ? (
    <Badge tone="warn">can pass us if we slip</Badge>
  ) : (
    <Badge tone="good">cannot pass us</Badge>
  );
}
