import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { parseAsInteger, useQueryState } from "nuqs";
import { type ReactNode, useState } from "react";
import { Select } from "~/components/controls";
import { Card } from "~/components/layout";
import { NoteEditor } from "~/components/note-editor";
import { Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { type Contest, type Outputs, useTRPC } from "~/lib/api";
import { useLinks } from "~/lib/use-contest";
import { defaultRange } from "~/lib/use-game-range";

export function Notes({ contest }: { contest: Contest }): ReactNode {
  const query = useQuery(
    useTRPC().games.notes.queryOptions({ contestId: contest.id, from: defaultRange(contest).from }),
  );
  return (
    <Loaded query={query}>{(games) => games.length > 0 && <NotesOn contestId={contest.id} games={games} />}</Loaded>
  );
}

function NotesOn({ contestId, games }: { contestId: number; games: Outputs["games"]["notes"] }): ReactNode {
  const linkTo = useLinks();
  const [chosen, setChosen] = useQueryState("game", parseAsInteger);
  // Fixed when the page opens, or the next game would take the editor away from whoever is typing.
  const [opened] = useState(games[0]?.id);
  const game = games.find(({ id }) => id === (chosen ?? opened)) ?? games[0];
  const noted = games.filter(({ note }) => note !== "");
  return (
    game && (
      <Card
        title="Team notes"
        actions={<Select label="On game" value={game.id} options={games.map(({ id }) => id)} onChange={setChosen} />}
      >
        <NoteEditor key={game.id} contestId={contestId} gameId={game.id} note={game.note} />
        {noted.length > 0 && (
          <Table
            label="Notes table"
            rows={noted}
            keyOf={({ id }) => id}
            columns={[
              {
                header: "Game",
                isText: true,
                cell: ({ id }) => (
                  <Link className="link" prefetch={false} href={linkTo(`/games/${id}`)}>
                    {id}
                  </Link>
                ),
              },
              {
                header: "Note",
                isText: true,
                cell: ({ note }) => <span className="whitespace-pre-wrap wrap-anywhere">{note}</span>,
              },
            ]}
          />
        )}
      </Card>
    )
  );
}
