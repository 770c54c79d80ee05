"use client";

import { findOutcome, OUTCOME_NAMES, type Outcome } from "@slalom/api/debrief";
import { formatCount } from "@slalom/runtime";
import { parseAsString, parseAsStringLiteral, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { RangeTitle } from "~/components/contest-page";
import { Select, Toggles } from "~/components/controls";
import { InContest, NoResults } from "~/components/in-contest";
import { Card } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import type { Contest, GameSummary } from "~/lib/api";
import { exact } from "~/lib/format";
import { useGames } from "~/lib/use-game-range";
import { GamesTable } from "./games-table";

interface Filter {
  readonly name: string;
  readonly matches: (game: GameSummary) => boolean;
  /** Its button is shown even when no game matches, provided that we have a side. */
  readonly isUsual?: boolean;
}

const byOutcome = (outcome: Outcome): Filter => ({
  name: OUTCOME_NAMES[outcome],
  matches: (game) => findOutcome(game) === outcome,
  isUsual: outcome !== "shared-first",
});

const FILTERS = {
  all: { name: "All", matches: () => true },
  "won-on-score": byOutcome("won-on-score"),
  "won-on-tie": byOutcome("won-on-tie"),
  "shared-first": byOutcome("shared-first"),
  lost: { name: "Lost", matches: ({ rank }) => rank !== null && rank > 1, isUsual: true },
  "lost-on-tie": byOutcome("lost-on-tie"),
  "lost-on-score": byOutcome("lost-on-score"),
  missed: byOutcome("missed"),
  late: { name: "With a late plan", matches: ({ isLate }) => isLate },
  disputed: { name: "Disputed", matches: ({ isDisputed }) => isDisputed },
  noted: { name: "With a note", matches: ({ hasNote }) => hasNote },
} satisfies Record<string, Filter>;
const FILTER_KEYS = Object.keys(FILTERS) as (keyof typeof FILTERS)[];

const getCause = ({ missCause }: GameSummary): string => missCause ?? "Not recorded";

export default function GamesPage(): ReactNode {
  return <InContest>{(contest) => <Games contest={contest} />}</InContest>;
}

function Games({ contest }: { contest: Contest }): ReactNode {
  return (
    <>
      <RangeTitle title="Games" contest={contest} />
      <Loaded query={useGames(contest)}>
        {(games) => (contest.numGames === 0 ? <NoResults /> : <GameList contest={contest} games={games} />)}
      </Loaded>
    </>
  );
}

function GameList({ contest, games }: { contest: Contest; games: readonly GameSummary[] }): ReactNode {
  const [{ show, cause }, setView] = useQueryStates({
    show: parseAsStringLiteral(FILTER_KEYS).withDefault("all"),
    cause: parseAsString,
  });
  const isOffered = ({ isUsual, matches }: Filter): boolean =>
    isUsual ? contest.player !== null : games.some(matches);
  const matching = games.filter(FILTERS[show].matches);
  const causes = show === "missed" ? [...new Set(matching.map(getCause))] : [];
  const chosenCause = causes.find((each) => each === cause) ?? null;
  const shown = matching.filter((game) => chosenCause === null || getCause(game) === chosenCause);

  return (
    <Card
      title={`${exact(shown.length)} of ${formatCount(games.length, "game")}`}
      actions={
        <Toggles
          label="Filter"
          value={show}
          options={FILTER_KEYS.filter((key) => key === show || isOffered(FILTERS[key]))}
          getLabel={(key) => `${FILTERS[key].name} (${exact(games.filter(FILTERS[key].matches).length)})`}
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
      {shown.length === 0 ? <Empty title="No game matches" /> : <GamesTable contest={contest} games={shown} />}
    </Card>
  );
}
