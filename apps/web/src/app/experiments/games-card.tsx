import { formatCount } from "@slalom/runtime";
import { useQueryState } from "nuqs";
import { type ReactNode, useState } from "react";
import { Button, Toggles } from "~/components/controls";
import { Card } from "~/components/layout";
import { Link } from "~/components/link";
import { Empty } from "~/components/states";
import { type Column, Table } from "~/components/table";
import { Words } from "~/components/words";
import { exact } from "~/lib/format";
import { type Pair, usePairLinks } from "./side";

interface GamesCardProps<Game> {
  readonly pair: Pair;
  readonly hint: string;
  readonly games: readonly Game[];
  /** Each filter's name, and which games it keeps. */
  readonly filters: Readonly<Record<string, (game: Game) => boolean>>;
  readonly columns: readonly (Column<Game> | false)[];
}

/** A browser takes seconds to lay out thousands of rows. */
const PAGE_ROWS = 200;

/** A run's games, each with a link to its replay. */
export function GamesCard<Game extends { index: number; name: string }>(props: GamesCardProps<Game>): ReactNode {
  const { pair, hint, games, filters, columns } = props;
  const linkTo = usePairLinks(pair);
  const [wanted, setWanted] = useQueryState("show", { defaultValue: "All" });
  const [limit, setLimit] = useState(PAGE_ROWS);
  const names = ["All", ...Object.keys(filters)];
  const shown = names.includes(wanted) ? wanted : "All";
  const keep = (name: string): readonly Game[] =>
    games.filter(name === "All" ? Boolean : (game) => filters[name]?.(game));
  const rows = keep(shown);
  return (
    <Card title="Game by game" hint={<Words text={hint} />}>
      <Toggles
        label="Result"
        value={shown}
        options={names}
        getLabel={(name) => `${name} (${exact(keep(name).length)})`}
        onChange={setWanted}
      />
      {rows.length === 0 ? (
        <Empty title="No game matches" />
      ) : (
        <Table
          label="Results table"
          isBounded
          rows={rows.slice(0, limit)}
          getKey={({ index }) => index}
          columns={[
            {
              header: "Game",
              isText: true,
              cell: ({ index, name }) => (
                <Link className="link" href={linkTo(index)}>
                  <Words text={name} />
                </Link>
              ),
            },
            ...columns,
          ]}
        />
      )}
      {rows.length > limit && (
        <Button onClick={() => setLimit(5 * limit)}>Show more than {formatCount(limit, "game")}</Button>
      )}
    </Card>
  );
}
