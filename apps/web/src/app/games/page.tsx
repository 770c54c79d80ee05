"use client";

import { findOutcome, type Outcome } from "@slalom/api/debrief";
import { formatCount } from "@slalom/runtime";
import { parseAsBoolean, parseAsString, parseAsStringLiteral, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { Select, Toggles } from "~/components/controls";
import { HistoryStart, RangeInputs, RangeNotice } from "~/components/game-range";
import { InContest, NoResults } from "~/components/in-contest";
import { Card, PageTitle } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { WhoAreWe } from "~/components/who-are-we";
import type { Contest, GameSummary } from "~/lib/api";
import { OUTCOME_NAMES } from "~/lib/outcomes";
import { useGames } from "~/lib/use-games";
import { GamesTable, SORT_VALUES, type SortKey } from "./games-table";

interface Filter {
  readonly name: string;
  readonly matches: (game: GameSummary) => boolean;
  /** When its button is shown, besides while it is chosen. */
  readonly offered: "always" | "with-a-side" | "with-matches" | "never";
}

const byOutcome = (outcome: Outcome): Filter => ({
  name: OUTCOME_NAMES[outcome],
  matches: (game) => findOutcome(game) === outcome,
  offered: "with-a-side",
});

const FILTERS = {
  all: { name: "All", matches: () => true, offered: "always" },
  // These two keep older addresses working.
  won: { name: "Won", matches: ({ rank }) => rank === 1, offered: "never" },
  lost: { name: "Second or lower", matches: ({ rank }) => rank !== null && rank > 1, offered: "never" },
  "won-on-score": byOutcome("won-on-score"),
  "won-on-tie": byOutcome("won-on-tie"),
  "lost-on-tie": byOutcome("lost-on-tie"),
  "lost-on-score": byOutcome("lost-on-score"),
  missed: byOutcome("missed"),
  late: { name: "With a late plan", matches: ({ isLate }) => isLate, offered: "with-matches" },
  disputed: { name: "Disputed", matches: ({ isDisputed }) => isDisputed, offered: "with-matches" },
  noted: { name: "With a note", matches: ({ hasNote }) => hasNote, offered: "with-matches" },
} satisfies Record<string, Filter>;
const FILTER_KEYS = Object.keys(FILTERS) as (keyof typeof FILTERS)[];

const getCause = ({ missCause }: GameSummary): string => missCause ?? "Not recorded";

export default function GamesPage(): ReactNode {
  return <InContest>{(contest) => <Games contest={contest} />}</InContest>;
}

function Games({ contest }: { contest: Contest }): ReactNode {
  return (
    <>
      <PageTitle title="Games" hint={contest.name} actions={<RangeInputs contest={contest} />} />
      <WhoAreWe contest={contest} />
      <HistoryStart contest={contest} />
      <RangeNotice contest={contest} />
      <Loaded query={useGames(contest)}>
        {(games) => (contest.numGames === 0 ? <NoResults /> : <GameList contest={contest} games={games} />)}
      </Loaded>
    </>
  );
}

function GameList({ contest, games }: { contest: Contest; games: readonly GameSummary[] }): ReactNode {
  const [{ show, cause, sort, up }, setView] = useQueryStates({
    show: parseAsStringLiteral(FILTER_KEYS).withDefault("all"),
    cause: parseAsString,
    sort: parseAsStringLiteral(Object.keys(SORT_VALUES) as SortKey[]).withDefault("game"),
    up: parseAsBoolean.withDefault(false),
  });
  const isOffered = ({ offered, matches }: Filter): boolean =>
    ({ always: true, "with-a-side": contest.player !== null, "with-matches": games.some(matches), never: false })[
      offered
    ];
  const matching = games.filter(FILTERS[show].matches);
  const causes = show === "missed" ? [...new Set(matching.map(getCause))] : [];
  const chosenCause = causes.find((each) => each === cause) ?? null;
  // A game with no value comes last, whichever way the list runs.
  const getOrder = (game: GameSummary): number =>
    (SORT_VALUES[sort](game) ?? (up ? Infinity : -Infinity)) * (up ? 1 : -1);
  const shown = matching
    .filter((game) => chosenCause === null || getCause(game) === chosenCause)
    .sort((a, b) => getOrder(a) - getOrder(b) || b.gameId - a.gameId);

  return (
    <Card
      title={`${shown.length} of ${formatCount(games.length, "game")}`}
      actions={
        <Toggles
          label="Filter"
          value={show}
          options={FILTER_KEYS.filter((key) => key === show || isOffered(FILTERS[key]))}
          getLabel={(key) => `${FILTERS[key].name} (${games.filter(FILTERS[key].matches).length})`}
          onChange={(key) => setView({ show: key, cause: null })}
        />
      }
    >
      {causes.length > 1 && (
        <Select
          label="Cause"
          value={chosenCause}
          options={[null, ...causes]}
          getLabel={(each) => each ?? "Any"}
          onChange={(each) => setView({ cause: each })}
        />
      )}
      {shown.length === 0 ? (
        <Empty title="No game matches" />
      ) : (
        <GamesTable
          contest={contest}
          games={shown}
          getSort={(key) => ({
            direction: key === sort ? (up ? "ascending" : "descending") : undefined,
            onClick: () => setView({ sort: key, up: key === sort && !up }),
          })}
        />
      )}
    </Card>
  );
}
