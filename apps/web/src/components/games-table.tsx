import Link from "next/link";
import type { ReactNode } from "react";
import { isMissed, leadOf } from "~/lib/analytics";
import type { Contest, GameSummary } from "~/lib/api";
import { NONE, seconds, signed } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";
import { Badge } from "./badge";
import { Player } from "./player";
import { type Column, Table } from "./table";

export const SORT_VALUES = {
  game: (game) => game.gameId,
  score: (game) => game.score,
  rank: (game) => game.rank,
  gap: leadOf,
  margin: (game) => game.margin,
} satisfies Record<string, (game: GameSummary) => number | null>;
export type SortKey = keyof typeof SORT_VALUES;

interface GamesTableProps {
  readonly contest: Contest;
  readonly games: readonly GameSummary[];
  readonly sortOf?: (key: SortKey) => Column<GameSummary>["sort"];
}

export function GamesTable({ contest, games, sortOf }: GamesTableProps): ReactNode {
  const linkTo = useLinks();
  const us = contest.player;
  const hasUs = us !== null || contest.source !== "imported";
  const column = (key: SortKey, header: string, show: (value: number) => ReactNode): Column<GameSummary> => ({
    header,
    sort: sortOf?.(key),
    cell: (game) => {
      const value = SORT_VALUES[key](game);
      return value === null ? NONE : show(value);
    },
  });
  return (
    <Table
      label="Games table"
      rows={games}
      keyOf={({ gameId }) => gameId}
      toneOf={(game) => (hasUs && isMissed(game) ? "bad" : (game.isLate || game.isDisputed) && "warn")}
      columns={[
        column("game", "Game", (id) => (
          <Link className="link font-medium" prefetch={false} href={linkTo(`/games/${id}`)}>
            {id}
          </Link>
        )),
        hasUs && column("score", "Score", String),
        hasUs && column("rank", "Rank", (rank) => (rank === 1 ? <Badge tone="good">won</Badge> : rank)),
        hasUs && { ...column("gap", "Lead", signed), help: "our score less the best rival's." },
        contest.source !== "imported" && {
          ...column("margin", "Time to spare", seconds),
          isMinor: true,
          help: "from the plan that counted to the deadline.",
        },
        {
          header: "Winner",
          isText: true,
          isMinor: hasUs,
          cell: ({ winner }) => (winner === null ? NONE : <Player name={winner} us={us} />),
        },
        !hasUs && { header: "Winner's score", cell: ({ winnerScore }) => winnerScore ?? NONE },
        { header: "Flags", isText: true, cell: (game) => <Flags game={game} isMissed={hasUs && isMissed(game)} /> },
      ]}
    />
  );
}

function Flags({ game, isMissed }: { game: GameSummary; isMissed: boolean }): ReactNode {
  return (
    <span className="flex flex-wrap gap-1">
      {!game.isRanked && <Badge>no result yet</Badge>}
      {isMissed && <Badge tone="bad">missed</Badge>}
      {game.isLate && <Badge tone="warn">late</Badge>}
      {game.isDisputed && <Badge tone="warn">disputed</Badge>}
      {game.hasNote && <Badge>note</Badge>}
    </span>
  );
}
