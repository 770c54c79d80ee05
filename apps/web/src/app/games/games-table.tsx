import { computeLead, findOutcome, isWon, OUTCOME_NAMES } from "@slalom/api/debrief";
import { parseAsBoolean, parseAsStringLiteral, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { Badge } from "~/components/badge";
import type { RangeView } from "~/components/contest-page";
import { GameLink } from "~/components/link";
import { Player } from "~/components/player";
import { type Column, Table } from "~/components/table";
import type { GameSummary } from "~/lib/api";
import { ordinal, seconds, signed } from "~/lib/format";

const SORT_VALUES = {
  game: (game) => game.gameId,
  score: (game) => game.score,
  rank: (game) => game.rank,
  gap: computeLead,
  margin: (game) => game.margin,
} satisfies Record<string, (game: GameSummary) => number | null>;
type SortKey = keyof typeof SORT_VALUES;

export function GamesTable({ contest, games }: Omit<RangeView, "range">): ReactNode {
  const [{ sort, up }, setOrder] = useQueryStates({
    sort: parseAsStringLiteral(Object.keys(SORT_VALUES) as SortKey[]).withDefault("game"),
    up: parseAsBoolean.withDefault(false),
  });
  // A game with no value comes last, whichever way the list runs.
  const getOrder = (game: GameSummary): number =>
    (SORT_VALUES[sort](game) ?? (up ? Infinity : -Infinity)) * (up ? 1 : -1);
  const us = contest.player;
  const hasUs = us !== null || contest.source !== "imported";
  const column = (key: SortKey, header: string, show: (value: number) => ReactNode): Column<GameSummary> => ({
    header,
    sort: {
      direction: key === sort ? (up ? "ascending" : "descending") : undefined,
      onClick: () => setOrder({ sort: key, up: key === sort && !up }),
    },
    cell: (game) => {
      const value = SORT_VALUES[key](game);
      return value === null ? null : show(value);
    },
  });
  return (
    <Table
      label="Games table"
      empty="No game matches"
      rows={games.toSorted((a, b) => getOrder(a) - getOrder(b) || b.gameId - a.gameId)}
      getKey={({ gameId }) => gameId}
      getTone={(game) => (hasUs && findOutcome(game) === "missed" ? "bad" : (game.isLate || game.isDisputed) && "warn")}
      columns={[
        column("game", "Game", (id) => <GameLink gameId={id} />),
        hasUs && column("score", "Score", String),
        hasUs && column("rank", "Rank", ordinal),
        hasUs && { ...column("gap", "Lead", signed), help: "our score minus the best rival's." },
        contest.source !== "imported" && {
          ...column("margin", "Time to spare", seconds),
          isMinor: true,
          help: "from the plan that counted to the deadline.",
        },
        {
          header: "Winner",
          isText: true,
          isMinor: hasUs,
          cell: ({ winner }) => winner && <Player name={winner} us={us} />,
        },
        !hasUs && { header: "Winner's score", cell: ({ rivalScore }) => rivalScore },
        { header: hasUs ? "Result" : "Remarks", isText: true, cell: (game) => <Result game={game} hasUs={hasUs} /> },
      ]}
    />
  );
}

function Result({ game, hasUs }: { game: GameSummary; hasUs: boolean }): ReactNode {
  const outcome = findOutcome(game);
  const look = isWon(game) ? "font-medium text-good" : outcome === "missed" ? "font-medium text-bad" : "text-muted";
  return (
    <span className="flex flex-wrap items-center gap-x-2">
      {(hasUs || outcome === "pending") && <span className={look}>{OUTCOME_NAMES[outcome]}</span>}
      {game.rank === null && <span className="wrap-anywhere">{game.missCause}</span>}
      {game.isLate && <Badge tone="warn">late plan</Badge>}
      {game.isDisputed && <Badge tone="warn">disputed</Badge>}
      {game.note && <q className="line-clamp-2 italic wrap-anywhere">{game.note}</q>}
    </span>
  );
}
