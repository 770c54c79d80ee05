import { useQuery } from "@tanstack/react-query";
import { parseAsInteger, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Select } from "~/components/controls";
import { Card } from "~/components/layout";
import { GameLink } from "~/components/link";
import { GameNote, hasDraft } from "~/components/note-editor";
import { Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { type Contest, type Outputs, useTRPC } from "~/lib/api";
import { useContestInAddress } from "~/lib/use-contest";
import { getDefaultStart } from "~/lib/use-game-range";

export function Notes({ contest }: { contest: Contest }): ReactNode {
  const query = useQuery(
    useTRPC().games.notes.queryOptions({ contestId: contest.id, from: getDefaultStart(contest.lastGameId) }),
  );
  return <Loaded query={query}>{(games) => games.length > 0 && <NotesOn contest={contest} games={games} />}</Loaded>;
}

function NotesOn({ contest, games }: { contest: Contest; games: Outputs["games"]["notes"] }): ReactNode {
  const [chosen, setChosen] = useQueryState("game", parseAsInteger);
  const game = games.find(({ id }) => id === chosen) ?? games.find(({ id }) => hasDraft(contest, id)) ?? games[0];
  const [, pinContest] = useContestInAddress();
  const noted = games.filter(({ note }) => note !== "");
  return (
    game && (
      <Card
        title="Team notes"
        hint={contest.name}
        actions={
          <Select
            label="On game"
            value={game.id}
            options={games.map(({ id }) => id)}
            getLabel={(id) => (hasDraft(contest, id) ? `${id}, not saved yet` : `${id}`)}
            onChange={setChosen}
          />
        }
      >
        {/* It follows the latest game, but stays on one from the moment that someone starts to write until that is saved. */}
        <GameNote
          key={game.id}
          contest={contest}
          gameId={game.id}
          note={game.note}
          onEdit={() => Promise.all([setChosen(game.id), pinContest(contest.id)])}
          onSaved={() => setChosen(null)}
        />
        {noted.length > 0 && (
          <Table
            label="Notes table"
            rows={noted}
            getKey={({ id }) => id}
            columns={[
              { header: "Game", isText: true, cell: ({ id }) => <GameLink gameId={id}>{id}</GameLink> },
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
