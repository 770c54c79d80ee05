import { ratio } from "@slalom/api/big-numbers";
import { formatCount } from "@slalom/runtime";
import type { Standing } from "@slalom/sim";
import type { ReactNode } from "react";
import { Stat, Stats } from "~/components/layout";
import { Wins } from "~/components/points";
import type { Column } from "~/components/table";
import type { Outputs } from "~/lib/api";
import { ordinal, percent } from "~/lib/format";

type Outlook = Outputs["standings"]["outlook"];
type Prospect = Outlook["prospects"][number];

const describePlaces = ([best, worst]: readonly [number, number]): string =>
  best === worst ? ordinal(best) : `${ordinal(best)} to ${ordinal(worst)}`;

/** Only arithmetic can say "none" or "certain". A simulation's chances stop short of both. */
function describeChanceOfWinning(
  { total, place, chanceOfFirst }: Prospect,
  { prospects, pointsLeft }: Outlook,
): string {
  const [first, second] = prospects;
  if (total + pointsLeft < (first?.total ?? 0n)) return "none";
  if (place === 1 && (second?.total ?? 0n) + pointsLeft < total) return "certain";
  return chanceOfFirst < 0.01 ? "under 1%" : chanceOfFirst > 0.99 ? "over 99%" : percent(chanceOfFirst, 0);
}

function describeShareLeft({ gamesLeft, horizon, pointsLeft, pointsPast }: Outlook): string {
  const share = ratio(pointsLeft, pointsLeft + pointsPast);
  return `With ${formatCount(gamesLeft, "game")} left up to game ${horizon}, ${share > 0.99 ? "over 99%" : percent(share, 0)} of all rank points are still to be won.`;
}

/** The forecast's columns of the standings table, where there is a forecast to show. */
export function listForecastColumns(outlook: Outlook | undefined): Column<Standing>[] {
  if (!outlook?.isForecastSupported) return [];
  const makeCell =
    (describe: (prospect: Prospect) => string) =>
    ({ player }: Standing): ReactNode => {
      const prospect = outlook.prospects.find((each) => each.player === player);
      return prospect && describe(prospect);
    };
  return [
    {
      header: "Likely final place",
      help: "in nine of ten simulations, which replay recent games.",
      cell: makeCell(({ likelyPlaces }) => describePlaces(likelyPlaces)),
    },
    {
      header: "Chance of winning",
      isMinor: true,
      cell: makeCell((prospect) => describeChanceOfWinning(prospect, outlook)),
    },
  ];
}

/** What is certain, what the next place takes and, near the end, what is likely. */
export function OurOutlook({ outlook, us }: { outlook: Outlook; us: string | null }): ReactNode {
  const { gamesLeft, ours, prospects } = outlook;
  const own = prospects.find(({ player }) => player === us);
  if (!ours || !own || gamesLeft === 0 || prospects.length === 1) return null;
  const isSettled = ours.places[0] === ours.places[1];
  return (
    <>
      <Stats>
        <Stat
          label={isSettled ? "We are certain to finish" : "We can still finish anywhere from"}
          tone="us"
          value={describePlaces(ours.places)}
          hint={`We are ${ordinal(own.place)} of ${prospects.length}. ${describeShareLeft(outlook)}`}
        />
        {ours.next ? <NextPlace {...{ outlook, own }} next={ours.next} /> : <KeepingTheLead needed={outlook.needed} />}
        {outlook.isForecastSupported && !isSettled && (
          <Stat
            label="We are likely to finish"
            value={describePlaces(own.likelyPlaces)}
            hint={`If everyone keeps their recent form. Our chance of winning is ${describeChanceOfWinning(own, outlook)}.`}
          />
        )}
      </Stats>
      {!outlook.isForecastSupported && (
        <p className="text-sm text-muted">
          Chances appear in the last 30 games, once 30 have been played. In the real contest, earlier forecasts were too
          often wrong.
        </p>
      )}
    </>
  );
}

interface NextPlaceProps {
  readonly outlook: Outlook;
  readonly own: Prospect;
  readonly next: NonNullable<NonNullable<Outlook["ours"]>["next"]>;
}

function NextPlace({
  outlook,
  own,
  next: { player, gap, isPossible, isInOurHands, extraScore },
}: NextPlaceProps): ReactNode {
  const certainty = isInOurHands
    ? "Winning every game that is left would pass them, whatever they do."
    : isPossible
      ? "Even winning every game is too little if they always come second."
      : "No results can close this gap.";
  const onForm =
    extraScore === null
      ? "If recent games repeat, a higher score alone is not enough."
      : extraScore === 0
        ? "If recent games repeat, our present scores are enough."
        : `If recent games repeat, it takes a score of +${extraScore} in each game.`;
  return (
    <Stat
      label={`${ordinal(own.place - 1)} place takes`}
      value={<Wins value={gap} gameId={outlook.gameId} />}
      hint={
        <>
          That is the gap to <bdi className="font-semibold">{player}</bdi>. {certainty} {isPossible && onForm}
        </>
      }
    />
  );
}

function KeepingTheLead({ needed }: Pick<Outlook, "needed">): ReactNode {
  const rank = needed?.forCertain;
  if (rank === "any")
    return <Stat label="Keeping the lead takes" value="Nothing" hint="We win even if we miss every game." />;
  return (
    <Stat
      label="To keep the lead for certain"
      value={typeof rank === "number" && rank > 1 ? `Always ${ordinal(rank)} or better` : "Win every game"}
      hint="That is enough, whatever the others do. Less may do as well."
    />
  );
}
