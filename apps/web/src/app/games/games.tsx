"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { parseAsBoolean, parseAsStringLiteral, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { Toggles } from "~/components/controls";
import { HistoryStart, RangeInputs, RangeNotice } from "~/components/game-range";
import { GamesTable, SORT_VALUES, type SortKey } from "~/components/games-table";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, PageTitle } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { WhoAreWe } from "~/components/who-are-we";
import { isMissed } from "~/lib/analytics";
import { type Contest, type GameSummary, useTRPC } from "~/lib/api";
import { counted } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";

const FILTERS = {
  all: () => true,
  won: ({ rank }) => rank === 1,
  lost: ({ rank }) => rank !== null && rank > 1,
  missed: isMissed,
  late: ({ isLate }) => isLate,
  disputed: ({ isDisputed }) => isDisputed,
  noted: ({ hasNote }) => hasNote,
} satisfies Record<string, (game: GameSummary) => boolean>;
const FILTER_NAMES = Object.keys(FILTERS) as (keyof typeof FILTERS)[];

export function GamesPage(): ReactNode {
  return <InContest>{(contest) => <Games contest={contest} />}</InContest>;
}

function Games({ contest }: { contest: Contest }): ReactNode {
  const control = useGameRange(contest);
  const query = useQuery({
    ...useTRPC().games.all.queryOptions({ contestId: contest.id, ...control.range }),
    placeholderData: keepPreviousData,
  });
  return (
    <>
      <PageTitle title="Games" hint={contest.name} actions={<RangeInputs contest={contest} control={control} />} />
      <WhoAreWe contest={contest} />
      <HistoryStart contest={contest} />
      <RangeNotice contest={contest} control={control} />
      <Loaded query={query}>
        {(games) => (contest.numGames === 0 ? <NoResults /> : <GameList contest={contest} games={games} />)}
      </Loaded>
    </>
  );
}

function GameList({ contest, games }: { contest: Contest; games: readonly GameSummary[] }): ReactNode {
  const [{ show, sort, up }, setView] = useQueryStates({
    show: parseAsStringLiteral(FILTER_NAMES).withDefault("all"),
    sort: parseAsStringLiteral(Object.keys(SORT_VALUES) as SortKey[]).withDefault("game"),
    up: parseAsBoolean.withDefault(false),
  });
  // A game with no value comes last, whichever way the list runs.
  const keyOf = (game: GameSummary): number => (SORT_VALUES[sort](game) ?? (up ? Infinity : -Infinity)) * (up ? 1 : -1);
  const shown = games.filter(FILTERS[show]).sort((a, b) => keyOf(a) - keyOf(b) || b.gameId - a.gameId);

  return (
    <Card
      title={`${shown.length} of ${counted(games.length, "game")}`}
      actions={
        <Toggles
          label="Filter"
          value={show}
          options={contest.player === null ? ["all", "noted"] : FILTER_NAMES}
          nameOf={(name) => `${name} ${games.filter(FILTERS[name]).length}`}
          onChange={(name) => setView({ show: name })}
        />
      }
    >
      {shown.length === 0 ? (
        <Empty title="No game matches" />
      ) : (
        <GamesTable
          contest={contest}
          games={shown}
          sortOf={(key) => ({
            direction: key === sort ? (up ? "ascending" : "descending") : undefined,
            onClick: () => setView({ sort: key, up: key === sort && !up }),
          })}
        />
      )}
    </Card>
  );
}
