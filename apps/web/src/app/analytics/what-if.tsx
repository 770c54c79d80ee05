import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Card } from "~/components/layout";
import { Points } from "~/components/points";
import { Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { type Contest, useTRPC } from "~/lib/api";
import { ordinal } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";

const CASES = [
  ["oneMorePoint", "One more point a game", "and half of the ties that this makes won"],
  ["noMissedGames", "No missed games", "each at our usual rank around that time"],
  ["everyTieWon", "Every tie won", "at the scores that we had"],
] as const;

export function WhatIf({ contest }: { contest: Contest }): ReactNode {
  const [trpc, contestId, { range }] = [useTRPC(), contest.id, useGameRange(contest)];
  const query = useQuery({
    ...trpc.standings.whatIf.queryOptions({ contestId, ...range }),
    placeholderData: keepPreviousData,
  });
  const table = useQuery(trpc.standings.table.queryOptions({ contestId })).data;
  const place = table?.standings.find(({ player }) => player === contest.player)?.place;
  return (
    <Card
      title="What would have changed our place"
      hint={
        table &&
        place &&
        `We are ${ordinal(place)} after game ${table.gameId}. Each line changes the games of this page, and moves down whoever we pass.`
      }
    >
      <Loaded query={query}>
        {(whatIfs) =>
          whatIfs && (
            <Table
              label="What-if table"
              rows={CASES.map(([key, name, detail]) => ({ ...whatIfs[key], name, detail }))}
              keyOf={({ name }) => name}
              columns={[
                {
                  header: "With",
                  isText: true,
                  cell: ({ name, detail }) => (
                    <>
                      {name} <span className="block text-xs text-muted">{detail}</span>
                    </>
                  ),
                },
                { header: "Games changed", isMinor: true, cell: ({ games }) => games },
                { header: "Rank points gained", cell: ({ gain }) => <Points value={gain} /> },
                {
                  header: "Our place",
                  cell: (row) => (
                    <strong className={place && row.place < place ? "text-good" : ""}>{ordinal(row.place)}</strong>
                  ),
                },
              ]}
            />
          )
        }
      </Loaded>
    </Card>
  );
}
