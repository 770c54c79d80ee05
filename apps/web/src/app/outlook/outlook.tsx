"use client";

import { ratio } from "@slalom/api/big-numbers";
import { useQuery } from "@tanstack/react-query";
import { parseAsInteger, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { Bars } from "~/components/chart/chart";
import { WholeNumber } from "~/components/controls";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, Columns, PageTitle, Stat, Stats } from "~/components/layout";
import { Player } from "~/components/player";
import { Points } from "~/components/points";
import { Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { WhoAreWe } from "~/components/who-are-we";
import { type Contest, type Outputs, useTRPC } from "~/lib/api";
import { counted, ordinal, percent, readable } from "~/lib/format";

type Outlook = Outputs["standings"]["outlook"];
type Prospect = Outlook["prospects"][number];
type NextPlace = NonNullable<NonNullable<Outlook["ours"]>["next"]>;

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

/** In the real contest, forecasts from further off than this seldom held. */
const FAR_GAMES = 120;

const describePlaces = ([best, worst]: readonly [number, number]): string =>
  best === worst ? ordinal(best) : `${ordinal(best)} to ${ordinal(worst)}`;
/** No simulation proves anything, so its chances stop short of 0 and 100. */
const describeChance = (chance: number): string =>
  chance < 0.01 ? "under 1%" : chance > 0.99 ? "over 99%" : percent(chance, 0);

function Prospects({ outlook, us }: { outlook: Outlook; us: string | null }): ReactNode {
  const { gameId, horizon, gamesLeft, pointsLeft, pointsPast, prospects, ours } = outlook;
  const [own, isOver] = [prospects.find(({ player }) => player === us), gamesLeft === 0];
  return (
    <>
      <Stats>
        {isOver ? (
          <Stat
            label="The contest is over"
            value={`Game ${gameId}`}
            hint="was its last. Enter an earlier game above to see how it looked then"
          />
        ) : (
          <Stat
            label="Rank points still to win"
            value={readable(pointsLeft)}
            hint={`${percent(ratio(pointsLeft, pointsLeft + pointsPast))} of a perfect contest, in ${counted(gamesLeft, "game")} up to game ${horizon}`}
          />
        )}
        {ours && (
          <Stat
            label={isOver ? "Our final place" : "Settled: we will end"}
            tone="us"
            value={describePlaces(ours.places)}
            hint={!isOver && "whatever the present players do"}
          />
        )}
        {own && !isOver && (
          <Stat
            label="Likely: we will end"
            value={describePlaces(own.likelyPlaces)}
            hint={`in nine simulations of ten. We are ${ordinal(own.place)} now`}
          />
        )}
        {own && !isOver && (
          <Stat
            label="Our chance of winning"
            value={chanceOfWinning(own, outlook)}
            hint="if everyone keeps their recent form"
          />
        )}
      </Stats>
      {gamesLeft > FAR_GAMES && (
        <Notice>
          The end is far off, and the games so far count for little. The chances suppose that nobody improves, which in
          the real contest nearly everyone did.
        </Notice>
      )}
      {ours && own && !isOver && (
        <Columns>
          <Card
            title="The chance of each final place"
            hint="From 1,000 simulations, which play each game that is left as a copy of a recent one."
          >
            <Bars
              x="Final place"
              y="Chance, %"
              bars={ours.chances.map(({ place, chance }) => ({ label: `${place}`, value: 100 * chance }))}
            />
          </Card>
          <Card title={ours.next ? `What ${ordinal(own.place - 1)} place would take` : "What keeping the lead takes"}>
            {ours.next ? (
              <NextPlaceUp next={ours.next} pointsLeft={pointsLeft} />
            ) : (
              <KeepingTheLead needed={outlook.needed} />
            )}
          </Card>
        </Columns>
      )}
      <Card title={isOver ? "Final standings" : `Prospects after game ${gameId}`}>
        <Table
          label="Prospects table"
          rows={prospects}
          keyOf={({ player }) => player}
          toneOf={({ player }) => player === us && "us"}
          columns={[
            { header: "Place", cell: ({ place }) => place },
            { header: "Player", isText: true, cell: ({ player }) => <Player name={player} us={us} /> },
            { header: "Rank points", isMinor: !isOver, cell: ({ total }) => <Points value={total} /> },
            !isOver && { header: "Likely to end", cell: ({ likelyPlaces }) => describePlaces(likelyPlaces) },
            !isOver && {
              header: "Chance of winning",
              isMinor: true,
              cell: (prospect) => chanceOfWinning(prospect, outlook),
            },
            !isOver &&
              !!own && {
                header: "Settled against us",
                isText: true,
                cell: (prospect) => describeSettled(prospect, own, pointsLeft),
              },
          ]}
        />
      </Card>
    </>
  );
}

function chanceOfWinning(
  { total, place, chanceOfFirst }: Prospect,
  { prospects: [first, second], pointsLeft }: Outlook,
): string {
  if (total + pointsLeft < (first?.total ?? 0n)) return "none";
  return place === 1 && (second?.total ?? 0n) + pointsLeft < total ? "certain" : describeChance(chanceOfFirst);
}

function describeSettled(prospect: Prospect, own: Prospect, pointsLeft: bigint): string {
  if (prospect === own) return "";
  if (prospect.place < own.place) return own.total + pointsLeft < prospect.total ? "ends ahead" : "open";
  return prospect.canPass ? "open" : "ends behind";
}

function NextPlaceUp({
  next: { player, gap, isPossible, isInOurHands, extraScore },
  pointsLeft,
}: {
  next: NextPlace;
  pointsLeft: bigint;
}): ReactNode {
  const name = <bdi className="font-semibold">{player}</bdi>;
  return (
    <ul className="grid list-disc grid-cols-1 gap-2 pl-5 wrap-anywhere">
      <li>
        {name} is {readable(gap)} rank points ahead, which is {percent(ratio(gap, pointsLeft))} of those still to win.
      </li>
      <li>
        {isInOurHands
          ? "Winning every game that is left would pass them, whatever they do."
          : isPossible
            ? "Even winning every game is too little if they come second each time: they have to slip too."
            : "No results can close that gap."}
      </li>
      {isPossible && (
        <li>
          {extraScore === null
            ? "On recent form, no higher score in the games that we play would be enough."
            : extraScore === 0
              ? "On recent form, we pass them with our present scores."
              : `On recent form, it takes ${counted(extraScore, "more point")} in each game.`}
        </li>
      )}
    </ul>
  );
}

function KeepingTheLead({ needed }: Pick<Outlook, "needed">): ReactNode {
  const rank = needed?.forCertain;
  if (rank === "any") return <p>Nothing: we win even if we miss every game.</p>;
  return (
    <p>
      {typeof rank === "number" && rank > 1 ? `Coming ${ordinal(rank)} or better in` : "Winning"} every game that is
      left keeps it, whatever the others do.
    </p>
  );
}
