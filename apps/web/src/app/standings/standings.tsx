"use client";

import { CONTEST_GAMES } from "@slalom/sim";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { parseAsInteger, parseAsNativeArrayOf, parseAsString, parseAsStringLiteral, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { Toggles, WholeNumber } from "~/components/controls";
import { HistoryStart } from "~/components/game-range";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, Columns, PageTitle } from "~/components/layout";
import { StandingsTable } from "~/components/standings-table";
import { Loaded } from "~/components/states";
import { type Contest, type Outputs, useTRPC } from "~/lib/api";
import { SCALE_KEY } from "~/lib/format";
import { MAX_MARKED_GAMES, type Measure, RaceChart } from "./race-chart";

const SCALES = ["absolute", "logarithmic", "share"] as const satisfies Measure[];
const SCALE_NAMES = { absolute: "Absolute", logarithmic: "Logarithmic", share: "Share of the leader's" };
const LEADERS_SHOWN = 5;

export function StandingsPage(): ReactNode {
  return <InContest>{(contest) => <Standings contest={contest} />}</InContest>;
}

function Standings({ contest }: { contest: Contest }): ReactNode {
  const query = useQuery(useTRPC().standings.table.queryOptions({ contestId: contest.id }));
  return (
    <>
      <PageTitle title="Standings" hint={contest.name} />
      <HistoryStart contest={contest} />
      <Loaded query={query}>
        {(latest) => (latest.gameId === 0 ? <NoResults /> : <Race contest={contest} latest={latest} />)}
      </Loaded>
    </>
  );
}

function Race({
  contest: { id: contestId, player: us, firstGameId },
  latest,
}: {
  contest: Contest;
  latest: Outputs["standings"]["table"];
}): ReactNode {
  const trpc = useTRPC();
  const [view, setView] = useQueryStates({
    player: parseAsNativeArrayOf(parseAsString),
    scale: parseAsStringLiteral(SCALES).withDefault("share"),
    from: parseAsInteger,
    to: parseAsInteger,
  });
  const usual = latest.standings
    .filter(({ player, place }) => place <= LEADERS_SHOWN || player === us)
    .map(({ player }) => player);
  const players = view.player.length > 0 ? view.player : usual;
  const to = Math.max(1, Math.min(view.to ?? Infinity, latest.gameId));
  const from = Math.max(1, Math.min(view.from ?? firstGameId, to));

  const history = useQuery({
    ...trpc.standings.race.queryOptions({ contestId, players, from, to }),
    placeholderData: keepPreviousData,
  });
  const table = useQuery({
    ...trpc.standings.table.queryOptions(to < latest.gameId ? { contestId, upTo: to } : { contestId }),
    placeholderData: keepPreviousData,
  });
  const chart = (measure: Measure): ReactNode => (
    <Loaded query={history}>
      {(data) => <RaceChart {...{ data, measure, us }} onZoom={(range) => setView(range)} />}
    </Loaded>
  );
  const toggle = (player: string): unknown =>
    setView({ player: players.includes(player) ? players.filter((each) => each !== player) : [...players, player] });

  return (
    <>
      <Card
        title="Cumulative rank points"
        hint={`Drag across the chart to zoom. ${to - from < MAX_MARKED_GAMES ? "Dashed lines mark the doublings." : ""} ${view.scale === "share" || to > CONTEST_GAMES ? "" : `${SCALE_KEY}.`}`}
        actions={
          <>
            <Toggles
              label="Scale"
              value={view.scale}
              options={SCALES}
              nameOf={(scale) => SCALE_NAMES[scale]}
              onChange={(scale) => setView({ scale })}
            />
            <WholeNumber
              label="Games"
              value={view.from}
              placeholder={`${firstGameId}`}
              onChange={(value) => setView({ from: value })}
            />
            <WholeNumber
              label="to"
              value={view.to}
              placeholder={`${latest.gameId}`}
              onChange={(value) => setView({ to: value })}
            />
            <button
              type="button"
              className="button"
              disabled={view.from === null && view.to === null}
              onClick={() => setView({ from: null, to: null })}
            >
              All games
            </button>
          </>
        }
      >
        {chart(view.scale)}
      </Card>
      <Columns>
        <Card title={`Totals after game ${to}`} hint="Tick the players to chart.">
          <Loaded query={table}>
            {({ standings }) => (
              <StandingsTable
                standings={standings}
                us={us}
                firstColumn={{
                  header: "Chart",
                  isText: true,
                  cell: ({ player }) => (
                    <input
                      type="checkbox"
                      className="size-4 align-middle"
                      aria-label={`Chart ${player}`}
                      checked={players.includes(player)}
                      onChange={() => toggle(player)}
                    />
                  ),
                }}
              />
            )}
          </Loaded>
        </Card>
        <Card title="Place over time">{chart("place")}</Card>
      </Columns>
    </>
  );
}
