"use client";

import { formatCount } from "@slalom/runtime";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Badge, Notice } from "~/components/badge";
import { Button } from "~/components/controls";
import { NoContest } from "~/components/in-contest";
import { Card, Columns, PageTitle, Row, Stack } from "~/components/layout";
import { Link } from "~/components/link";
import { Loaded } from "~/components/states";
import { TeamOnly } from "~/components/team-only";
import { Time } from "~/components/time";
import { type Contest, useTRPC } from "~/lib/api";
import { useContests } from "~/lib/use-contest";
import { Upload } from "./upload";

const TABLES = { results: "Results", standings: "Standings", points: "Rank points by game" };

export default function ContestsPage(): ReactNode {
  return (
    <>
      <PageTitle
        title="Contests"
        hint="Each run of a server, each simulation and each import is a contest of its own."
      />
      <Columns>
        <Stack>
          <Loaded query={useContests()}>
            {(contests) =>
              contests.length === 0 ? (
                <NoContest />
              ) : (
                contests.map((contest) => <ContestCard key={contest.id} contest={contest} />)
              )
            }
          </Loaded>
        </Stack>
        <TeamOnly>
          <Upload />
        </TeamOnly>
      </Columns>
    </>
  );
}

function ContestCard({ contest: { id, name, source, numGames, player, createdAt } }: { contest: Contest }): ReactNode {
  const rename = useMutation(useTRPC().contests.rename.mutationOptions());
  const download = (file: string, label: string, title: string): ReactNode => (
    <a
      className="link"
      download
      href={`/api/export/${id}/${file}`}
      aria-label={`${title} of contest ${id} as ${label}`}
    >
      {label}
    </a>
  );
  return (
    <Card
      title={`${id}. ${name}`}
      hint={
        <>
          {formatCount(numGames, "game")}
          {player !== null && `, as ${player}`}, <Time at={createdAt} />
        </>
      }
      actions={
        <>
          <Badge>{source}</Badge>
          <Link className="button button-main" href={`/?contest=${id}`}>
            Open
          </Link>
        </>
      }
    >
      <form action={(form) => rename.mutate({ contestId: id, name: String(form.get("name")) })}>
        <Row>
          <TeamOnly>
            <input
              key={name}
              name="name"
              aria-label={`Name of contest ${id}`}
              className="control min-w-0 flex-1"
              defaultValue={name}
              required
            />
            <Button type="submit">Rename</Button>
          </TeamOnly>
        </Row>
      </form>
      {rename.error && <Notice tone="bad">{rename.error.message}</Notice>}
      <div className="flex flex-wrap gap-x-5 gap-y-2 text-sm">
        {Object.entries(TABLES).map(([kind, title]) => (
          <span key={kind}>
            <span className="text-muted">{title}:</span> {download(`${kind}.csv`, "CSV", title)}{" "}
            {download(`${kind}.xlsx`, "Excel", title)} {download(`${kind}.json`, "JSON", title)}
          </span>
        ))}
        <span>
          <span className="text-muted">Everything:</span> {download("archive.json", "archive", "Everything")}
        </span>
      </div>
    </Card>
  );
}
