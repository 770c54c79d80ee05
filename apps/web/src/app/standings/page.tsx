"use client";

import type { Standing } from "@slalom/sim";
import { parseAsNativeArrayOf, parseAsString, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { RangeTitle } from "~/components/contest-page";
import { InContest, NoResults } from "~/components/in-contest";
import { Swatch } from "~/components/player";
import { StandingsCard } from "~/components/standings-card";
import { Empty, Query } from "~/components/states";
import { type Contest, type Outputs, trpc } from "~/lib/api";
import { useChosenRange } from "~/lib/use-game-range";
import { usePlayerStyles } from "~/lib/use-player-styles";
import { Outlook } from "./outlook";
import { RaceChart } from "./race-chart";

const LEADERS_SHOWN = 5;

export default function StandingsPage(): ReactNode {
  const { to } = useChosenRange().chosen;
  const moment = to === null ? {} : { upTo: Math.max(0, to) };
  const show = (contest: Contest): ReactNode => (
    <>
      <RangeTitle title="Standings" contest={contest} />
      <Query of={trpc.standings.table.queryOptions({ contestId: contest.id, ...moment })} keepsLast>
        {(table) => <Standings contest={contest} table={table} />}
      </Query>
    </>
  );
  return <InContest>{show}</InContest>;
}

function Standings({ contest, table }: { contest: Contest; table: Outputs["standings"]["table"] }): ReactNode {
  const getStyle = usePlayerStyles(contest);
  const { to } = useChosenRange().chosen;
  const [named, setNamed] = useQueryState("player", parseAsNativeArrayOf(parseAsString));
  if (table.isUnknown)
    return (
      <Empty title={`The standings after game ${table.gameId} are unknown`}>
        The games around it are not stored. Only their sum is, from the server's totals.
      </Empty>
    );
  if (table.gameId === 0) return to === null ? <NoResults /> : <Empty title="No game had a result by then" />;

  // No name at all means the leaders, and us with our nearest rivals. So an empty name stands for nobody.
  const ourPlace = table.standings.find(({ player }) => player === contest.player)?.place ?? 0;
  const usual = table.standings.filter(({ place }) => place <= LEADERS_SHOWN || Math.abs(place - ourPlace) <= 1);
  const players = named.length > 0 ? named.filter(Boolean) : usual.map(({ player }) => player);
  const showTick = ({ player }: Standing): ReactNode => {
    const isTicked = players.includes(player);
    const next = isTicked ? players.filter((each) => each !== player) : [...players, player];
    const toggle = (): unknown => setNamed(next.length > 0 ? next : [""]);
    return (
      <Swatch colour={isTicked ? getStyle(player).colour : "transparent"}>
        <input type="checkbox" className="size-4" aria-label={`Chart ${player}`} checked={isTicked} onChange={toggle} />
      </Swatch>
    );
  };
  return (
    <>
      <Outlook contest={contest} table={table} />
      <div className="grid grid-cols-1 items-start gap-4 xl:grid-cols-[5fr_4fr]">
        <RaceChart contest={contest} players={players} to={table.gameId} />
        <StandingsCard contest={contest} table={table} showTick={showTick} />
      </div>
    </>
  );
}
