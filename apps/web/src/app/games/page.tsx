"use client";

import { findOutcome, OUTCOME_NAMES, type Outcome } from "@slalom/api/debrief";
import { formatCount } from "@slalom/runtime";
import { parseAsStringLiteral, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { GamesInRange, type RangeView } from "~/components/contest-page";
import { Toggles } from "~/components/controls";
import { Card } from "~/components/layout";
import type { GameSummary } from "~/lib/api";
import { exact } from "~/lib/format";
import { GamesTable } from "./games-table";

type Filter = readonly [name: string, matches: (game: GameSummary) => boolean];

const byOutcome = (outcome: Outcome): Filter => [OUTCOME_NAMES[outcome], (game) => findOutcome(game) === outcome];

const FILTERS = {
  all: ["All", () => true],
  "won-on-score": byOutcome("won-on-score"),
  "won-on-tie": byOutcome("won-on-tie"),
  "shared-first": byOutcome("shared-first"),
  lost: ["Lost", ({ rank }) => rank !== null && rank > 1],
  "lost-on-tie": byOutcome("lost-on-tie"),
  "lost-on-score": byOutcome("lost-on-score"),
  missed: byOutcome("missed"),
  late: ["With a late plan", ({ isLate }) => isLate],
  disputed: ["Disputed", ({ isDisputed }) => isDisputed],
  noted: ["With a note", ({ note }) => note !== ""],
} satisfies Record<string, Filter>;
const KEYS = Object.keys(FILTERS) as (keyof typeof FILTERS)[];

export default function GamesPage(): ReactNode {
  return <GamesInRange title="Games">{(view) => <GameList {...view} />}</GamesInRange>;
}

function GameList({ contest, games }: RangeView): ReactNode {
  const [show, setShow] = useQueryState("show", parseAsStringLiteral(KEYS).withDefault("all"));
  const list = (key: typeof show): GameSummary[] => games.filter(FILTERS[key][1]);
  // With no side chosen, nobody has missed a game. With one, it is good to see that none was missed.
  const isOffered = (key: typeof show): boolean => (key === "missed" ? contest.player !== null : list(key).length > 0);
  return (
    <Card title={`${exact(list(show).length)} of ${formatCount(games.length, "game")}`}>
      <Toggles
        label="Filter"
        value={show}
        options={KEYS.filter((key) => key === show || isOffered(key))}
        getLabel={(key) => `${FILTERS[key][0]} (${exact(list(key).length)})`}
        onChange={setShow}
      />
      <GamesTable contest={contest} games={list(show)} />
    </Card>
  );
}
