import { formatCount } from "@slalom/runtime";
import type { ReactNode } from "react";
import { Badge } from "~/components/badge";
import { Card } from "~/components/layout";
import { Table } from "~/components/table";
import { Words } from "~/components/words";
import type { Run } from "~/lib/api";
import { exact, formatTime } from "~/lib/format";

const TONES = { running: "good", interrupted: "warn", finished: "plain" } as const;

/** A tuning run's games count once for each candidate that played them. */
const countGames = ({ kind, played, games }: Run): string =>
  kind === "tune" ? exact(played) : `${exact(played)} of ${exact(games)}`;

interface RunsTableProps {
  readonly runs: readonly Run[];
  readonly shownIds: readonly (number | undefined)[];
  readonly onChoose: (run: Run) => void;
}

export function RunsTable({ runs, shownIds, onChoose }: RunsTableProps): ReactNode {
  return (
    <Card title="All runs">
      <Table
        label="Runs table"
        rows={runs}
        getKey={({ id }) => id}
        getTone={({ id }) => shownIds.includes(id) && "us"}
        columns={[
          {
            header: "Run",
            isText: true,
            cell: (run) => (
              <button type="button" className="link whitespace-nowrap" onClick={() => onChoose(run)}>
                {run.kind} {run.id}
              </button>
            ),
          },
          {
            header: "Sides and result",
            isText: true,
            cell: ({ names, headline, failures, note }) => (
              <>
                <Words text={names.join(" against ")} />
                <div className="font-normal text-muted">
                  <Words text={headline} />{" "}
                  {failures > 0 && <Badge tone="bad">{formatCount(failures, "failure")}</Badge>}
                </div>
                <div className="font-normal text-muted italic wrap-anywhere">{note}</div>
              </>
            ),
          },
          { header: "Games", isMinor: true, cell: countGames },
          { header: "State", isText: true, isMinor: true, cell: (run) => <RunState {...run} /> },
          {
            header: "Version",
            isText: true,
            isMinor: true,
            cell: ({ version, machine }) => <span title={machine}>{version}</span>,
          },
          { header: "Started", isMinor: true, cell: ({ createdAt }) => formatTime(createdAt) },
        ]}
      />
    </Card>
  );
}

export function RunState({ state }: Run): ReactNode {
  return <Badge tone={TONES[state]}>{state}</Badge>;
}
