"use client";

import { CONTEST_GAMES } from "@slalom/sim";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { parseAsInteger, parseAsNativeArrayOf, parseAsString, parseAsStringLiteral, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { Toggles, WholeNumber } from "~/components/controls";
import { HistoryStart } from "~/components/game-range";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, Columns, PageTitle } from "~/components/layout";
import { Swatch } from "~/components/player";
import { MAX_MARKED_GAMES, type Measure, RaceChart, usualPlayers } from "~/components/race-chart";
import { StandingsTable } from "~/components/standings-table";
import { Loaded } from "~/components/states";
import { type Contest, type Outputs, useTRPC } from "~/lib/api";
import { stylesOf } from "~/lib/colours";
import { SCALE_KEY } from "~/lib/format";

const SCALES = ["share", "absolute", "logarithmic"] as const satisfies Measure[];
const SCALE_NAMES = { absolute: "Absolute", logarithmic: "Logarithmic", share: "Share of the leader's" };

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
  // An empty name stands for nobody, since no name at all means the usual players.
  const players = view.player.length > 0 ? view.player.filter(Boolean) : usualPlayers(latest.standings, us);
  const styles = stylesOf(players, us);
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
      {(data) => (
        <RaceChart {...{ data, measure, us, styles }} isTall onZoom={(range) => setView(range, { history: "push" })} />
      )}
    </Loaded>
  );
  const toggle = (player: string): void => {
    const chosen = players.includes(player) ? players.filter((each) => each !== player) : [...players, player];
    void setView({ player: chosen.length > 0 ? chosen : [""] });
  };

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
              onClick={() => setView({ from: null, to: null }, { history: "push" })}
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
                    <Swatch colour={styles.get(player)?.colour ?? "transparent"}>
                      <input
                        type="checkbox"
                        className="size-4 align-middle"
                        aria-label={`Chart ${player}`}
                        checked={players.includes(player)}
                        onChange={() => toggle(player)}
                      />
                    </Swatch>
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
