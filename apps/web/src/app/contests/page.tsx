"use client";

import { formatCount } from "@slalom/runtime";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Badge } from "~/components/badge";
import { Button } from "~/components/controls";
import { NoContest } from "~/components/in-contest";
import { Card, Columns, PageTitle, Row, Stack } from "~/components/layout";
import { Link } from "~/components/link";
import { Problem, Query } from "~/components/states";
import { TeamOnly } from "~/components/team-only";
import { type Contest, trpc } from "~/lib/api";
import { formatTime } from "~/lib/format";
import { usePulse } from "~/lib/pulse";
import { Upload } from "./upload";

const EXPORTS = { results: "Results", standings: "Standings", points: "Rank points by game", archive: "Archive" };

export default function ContestsPage(): ReactNode {
  return (
    <>
      <PageTitle title="Contests" hint="Each contest on a server, each simulation and each import is stored apart." />
      <Columns>
        <Stack>
          <Query of={trpc.contests.all.queryOptions()}>
            {(all) =>
              all.length === 0 ? <NoContest /> : all.map((each) => <ContestCard key={each.id} contest={each} />)
            }
          </Query>
        </Stack>
        <TeamOnly>
          <Upload />
        </TeamOnly>
      </Columns>
    </>
  );
}

function ContestCard({ contest }: { contest: Contest }): ReactNode {
  const { id, name, source, isPractice, numGames, player, createdAt } = contest;
  const rename = useMutation(trpc.contests.rename.mutationOptions());
  const remove = useMutation(trpc.contests.delete.mutationOptions());
  const { playedId } = usePulse();
  const question = `Delete contest ${id}, ${name}, with its ${formatCount(numGames, "game")} and their notes?`;
  return (
    <Card
      title={`${id}. ${name}`}
      hint={
        <bdi>{`${formatCount(numGames, "game")}${player === null ? "" : `, as ${player}`}, ${formatTime(createdAt)}`}</bdi>
      }
      actions={
        <>
          <Badge>{isPractice ? "practice" : source}</Badge>
          <Link className="button button-main" href={`/?contest=${id}`}>
            Open
          </Link>
        </>
      }
    >
      <form
        onChange={rename.reset}
        onSubmit={(event) => {
          event.preventDefault();
          rename.mutate({ contestId: id, name: String(new FormData(event.currentTarget).get("name")) });
        }}
      >
        <Row>
          <TeamOnly>
            <input
              aria-label={`Name of contest ${id}`}
              className="control min-w-0 flex-1"
              key={name}
              name="name"
              defaultValue={name}
            />
            <Button type="submit">Rename</Button>
            <Button
              aria-label={`Delete contest ${id}`}
              disabled={remove.isPending || id === playedId}
              onClick={() => confirm(question) && remove.mutate({ contestId: id })}
            >
              Delete
            </Button>
          </TeamOnly>
        </Row>
      </form>
      <Problem error={rename.error ?? remove.error} />
      <div className="flex flex-wrap gap-x-5 gap-y-2 text-sm">
        {Object.entries(EXPORTS).map(([kind, title]) => (
          <span key={kind} className="flex gap-1.5">
            <span className="text-muted">{title}:</span>
            {(kind === "archive" ? ["json"] : ["csv", "xlsx", "json"]).map((format) => (
              <a
                key={format}
                className="link"
                download
                href={`/api/export/${id}/${kind}.${format}`}
                aria-label={`${title} of contest ${id} as ${format.toUpperCase()}`}
              >
                {format.toUpperCase()}
              </a>
            ))}
          </span>
        ))}
      </div>
    </Card>
  );
}
