"use client";

import type { Standing } from "@slalom/sim";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { parseAsNativeArrayOf, parseAsString, parseAsStringLiteral, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { RangeTitle } from "~/components/contest-page";
import { Toggles } from "~/components/controls";
import { InContest, NoResults } from "~/components/in-contest";
import { Card } from "~/components/layout";
import { Swatch } from "~/components/player";
import { StandingsCard } from "~/components/standings-card";
import { Empty, Loaded } from "~/components/states";
import type { Column } from "~/components/table";
import { type Contest, type Outputs, useTRPC } from "~/lib/api";
import { useChosenRange } from "~/lib/use-game-range";
import { usePlayerStyles } from "~/lib/use-player-styles";
import { Outlook } from "./outlook";
import { MAX_MARKED_GAMES, MEASURE_NAMES, type Measure, RaceChart } from "./race-chart";

const MEASURES = Object.keys(MEASURE_NAMES) as Measure[];
const LEADERS_SHOWN = 5;

export default function StandingsPage(): ReactNode {
  return <InContest>{(contest) => <Standings contest={contest} />}</InContest>;
}

function Standings({ contest }: { contest: Contest }): ReactNode {
  const { to } = useChosenRange().chosen;
  const moment = to === null ? {} : { upTo: Math.max(0, to) };
  const query = useQuery({
    ...useTRPC().standings.table.queryOptions({ contestId: contest.id, ...moment }),
    placeholderData: keepPreviousData,
  });
  return (
    <>
      <RangeTitle title="Standings" contest={contest} showsAll />
      <Loaded query={query}>
        {(table) => {
          if (table.isUnknown)
            return (
              <Empty title={`The standings after game ${table.gameId} are unknown`}>
                The games around it are not stored. Only their sum is, from the server's totals.
              </Empty>
            );
          if (table.gameId > 0) return <Race contest={contest} table={table} />;
          return to === null ? <NoResults /> : <Empty title="No game had a result by then" />;
        }}
      </Loaded>
    </>
  );
}

function Race({ contest, table }: { contest: Contest; table: Outputs["standings"]["table"] }): ReactNode {
  const getStyle = usePlayerStyles(contest);
  const { chosen, zoom } = useChosenRange();
  const [view, setView] = useQueryStates({
    player: parseAsNativeArrayOf(parseAsString),
    scale: parseAsStringLiteral(MEASURES).withDefault("share"),
  });
  // No name at all means the leaders, and us with our nearest rivals. So an empty name stands for nobody.
  const ourPlace = table.standings.find(({ player }) => player === contest.player)?.place ?? 0;
  const usual = table.standings.filter(({ place }) => place <= LEADERS_SHOWN || Math.abs(place - ourPlace) <= 1);
  const players = view.player.length > 0 ? view.player.filter(Boolean) : usual.map(({ player }) => player);
  const to = table.gameId;
  const from = Math.max(1, Math.min(chosen.from ?? contest.firstGameId, to));
  const by = view.scale === "place" ? "place" : "share";
  const history = useQuery({
    ...useTRPC().standings.race.queryOptions({ contestId: contest.id, players, by, from, to }),
    placeholderData: keepPreviousData,
  });

  const toggle = (player: string): void => {
    const ticked = players.includes(player) ? players.filter((each) => each !== player) : [...players, player];
    void setView({ player: ticked.length > 0 ? ticked : [""] });
  };
  const tickColumn: Column<Standing> = {
    header: "Chart",
    isText: true,
    cell: ({ player }) => (
      <Swatch colour={players.includes(player) ? getStyle(player).colour : "transparent"}>
        <input
          type="checkbox"
          className="size-4 align-middle"
          aria-label={`Chart ${player}`}
          checked={players.includes(player)}
          onChange={() => toggle(player)}
        />
      </Swatch>
    ),
  };

  return (
    <>
      <Outlook contest={contest} table={table} />
      <div className="grid grid-cols-1 items-start gap-4 xl:grid-cols-[5fr_4fr]">
        <Card
          title="Rank points, game by game"
          hint={`Drag across the chart to zoom. ${to - from < MAX_MARKED_GAMES ? "Dashed lines mark the doublings." : ""}`}
          actions={
            <Toggles
              label="Scale"
              value={view.scale}
              options={MEASURES}
              getLabel={(scale) => MEASURE_NAMES[scale]}
              onChange={(scale) => setView({ scale })}
            />
          }
        >
          <Loaded query={history}>
            {(data) => <RaceChart {...{ contest, data }} measure={view.scale} onZoom={zoom} />}
          </Loaded>
        </Card>
        <StandingsCard contest={contest} table={table} weightId={to} firstColumn={tickColumn} />
      </div>
    </>
  );
}
