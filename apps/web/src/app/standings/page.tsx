"use client";

import { CONTEST_GAMES, type Standing } from "@slalom/sim";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { parseAsNativeArrayOf, parseAsString, parseAsStringLiteral, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { Toggles } from "~/components/controls";
import { HistoryStart, RangeInputs } from "~/components/game-range";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, PageTitle } from "~/components/layout";
import { Swatch } from "~/components/player";
import { listUsualPlayers, MAX_MARKED_GAMES, type Measure, RaceChart } from "~/components/race-chart";
import { StandingsTable } from "~/components/standings-table";
import { Loaded } from "~/components/states";
import type { Column } from "~/components/table";
import { WhoAreWe } from "~/components/who-are-we";
import { type Contest, type Outputs, useTRPC } from "~/lib/api";
import { SCALE_KEY } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";
import { usePlayerStyles } from "~/lib/use-player-styles";
import { listForecastColumns, OurOutlook } from "./outlook";

const MEASURES = ["share", "place", "absolute", "logarithmic"] as const satisfies Measure[];
const MEASURE_NAMES = {
  share: "Share of the leader's",
  place: "Place",
  absolute: "Absolute",
  logarithmic: "Logarithmic",
};

export default function StandingsPage(): ReactNode {
  return <InContest>{(contest) => <Standings contest={contest} />}</InContest>;
}

function Standings({ contest }: { contest: Contest }): ReactNode {
  const query = useQuery(useTRPC().standings.table.queryOptions({ contestId: contest.id }));
  return (
    <>
      <PageTitle title="Standings" hint={contest.name} actions={<RangeInputs contest={contest} showsAll />} />
      <WhoAreWe contest={contest} />
      <HistoryStart contest={contest} />
      <Loaded query={query}>
        {(latest) => (latest.gameId === 0 ? <NoResults /> : <Race contest={contest} latest={latest} />)}
      </Loaded>
    </>
  );
}

function Race({ contest, latest }: { contest: Contest; latest: Outputs["standings"]["table"] }): ReactNode {
  const { id: contestId, player: us, firstGameId } = contest;
  const trpc = useTRPC();
  const getStyle = usePlayerStyles(contest);
  const { chosen, zoom } = useGameRange(contest);
  const [view, setView] = useQueryStates({
    player: parseAsNativeArrayOf(parseAsString),
    scale: parseAsStringLiteral(MEASURES).withDefault("share"),
  });
  // An empty name stands for nobody, since no name at all means the usual players.
  const players = view.player.length > 0 ? view.player.filter(Boolean) : listUsualPlayers(latest.standings, us);
  const to = Math.max(1, Math.min(chosen.to ?? Infinity, latest.gameId));
  const from = Math.max(1, Math.min(chosen.from ?? firstGameId, to));

  const keep = { placeholderData: keepPreviousData };
  const moment = to < latest.gameId ? { contestId, upTo: to } : { contestId };
  const history = useQuery({ ...trpc.standings.race.queryOptions({ contestId, players, from, to }), ...keep });
  const table = useQuery({ ...trpc.standings.table.queryOptions(moment), ...keep });
  const outlook = useQuery({ ...trpc.standings.outlook.queryOptions(moment), ...keep });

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
  const hasShortForms = ["absolute", "logarithmic"].includes(view.scale) && to <= CONTEST_GAMES;

  return (
    <>
      {us !== null && <Loaded query={outlook}>{(data) => <OurOutlook outlook={data} us={us} />}</Loaded>}
      <div className="grid grid-cols-1 items-start gap-4 xl:grid-cols-[5fr_4fr]">
        <Card
          title="Rank points, game by game"
          hint={`Drag across the chart to zoom. ${to - from < MAX_MARKED_GAMES ? "Dashed lines mark the doublings." : ""} ${hasShortForms ? `${SCALE_KEY}.` : ""}`}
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
        <Card
          title={to === contest.endsAt ? "Final standings" : `Standings after game ${to}`}
          hint="Tick the players to chart."
        >
          <Loaded query={table}>
            {({ standings }) => (
              <StandingsTable
                {...{ standings, us }}
                gameId={to}
                before={[tickColumn]}
                after={listForecastColumns(outlook.data)}
              />
            )}
          </Loaded>
        </Card>
      </div>
    </>
  );
}
