"use client";

import { useQuery } from "@tanstack/react-query";
import { useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { Badge } from "~/components/badge";
import { Select } from "~/components/controls";
import { Card, Columns, PageTitle, Row } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { Time } from "~/components/time";
import { type Run, useTRPC } from "~/lib/api";
import { counted } from "~/lib/format";
import { useNow } from "~/lib/use-now";
import { AcrossRuns } from "./across-runs";
import { Ranking } from "./ranking";
import { RunCard } from "./run-card";
import { formatSide, parseAsSide, type SideKey } from "./side";
import { SideBySide } from "./side-by-side";

/** Beyond what one game of it takes, a run that has stored nothing for this long is taken to be interrupted. */
const QUIET_MS = 15_000;

export function ExperimentsPage(): ReactNode {
  const query = useQuery(useTRPC().runs.all.queryOptions());
  return (
    <>
      <PageTitle title="Experiments" hint="The runs of slalom bench and slalom compare." />
      <Loaded query={query}>
        {(runs) =>
          runs[0] ? (
            <Experiments runs={runs} latest={runs[0]} />
          ) : (
            <Empty title="There is no run yet">
              Try <code>slalom bench --seconds 1</code> or <code>slalom compare raceline beam</code>.
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}

function sidesOf({ id, sides }: Run): { a: SideKey; b: SideKey | null } {
  return { a: { runId: id, side: 0 }, b: sides.length > 1 ? { runId: id, side: 1 } : null };
}

function Experiments({ runs, latest }: { runs: readonly Run[]; latest: Run }): ReactNode {
  const [chosen, choose] = useQueryStates({ a: parseAsSide, b: parseAsSide });
  const runOf = (side: SideKey | null): Run | undefined => runs.find(({ id }) => id === side?.runId);
  const { a, b } =
    chosen.a && runOf(chosen.a) ? { a: chosen.a, b: runOf(chosen.b) ? chosen.b : null } : sidesOf(latest);
  const shown = runOf(a) ?? latest;
  const labels = new Map(
    runs.flatMap(({ id, sides }) =>
      sides.map((label, side) => [formatSide({ runId: id, side }), `Run ${id}: ${label}`]),
    ),
  );
  const nameOf = (key: string): string => labels.get(key) ?? "none";

  return (
    <>
      <Card title="Runs">
        <Table
          label="Runs table"
          isBounded
          rows={runs}
          keyOf={({ id }) => id}
          toneOf={({ id }) => (id === a.runId || id === b?.runId) && "us"}
          columns={[
            {
              header: "Run",
              isText: true,
              cell: (run) => (
                <button
                  type="button"
                  className="link cursor-pointer whitespace-nowrap"
                  onClick={() => choose(sidesOf(run))}
                >
                  {run.kind} {run.id}
                </button>
              ),
            },
            {
              header: "Sides",
              isText: true,
              cell: ({ sides, note }) => (
                <div className="min-w-28 wrap-anywhere">
                  {sides.join(" against ")}
                  <div className="font-normal text-muted">{note}</div>
                </div>
              ),
            },
            {
              header: "Result",
              isText: true,
              cell: ({ headline, failures }) => (
                <>
                  {headline} {failures > 0 && <Badge tone="bad">{counted(failures, "failure")}</Badge>}
                </>
              ),
            },
            { header: "Games", isMinor: true, cell: ({ played, games }) => `${played} of ${games}` },
            { header: "State", isText: true, isMinor: true, cell: (run) => <State run={run} /> },
            {
              header: "Version",
              isText: true,
              isMinor: true,
              cell: ({ version, machine }) => <span title={machine}>{version}</span>,
            },
            { header: "Started", isMinor: true, cell: ({ createdAt }) => <Time at={createdAt} /> },
          ]}
        />
      </Card>
      <Columns>
        <AcrossRuns runs={runs} />
        <RunCard key={shown.id} run={shown} />
      </Columns>
      {shown.sides.length > 2 && shown.played > 0 && <Ranking run={shown} />}
      <Row>
        <Select
          label="A"
          value={formatSide(a)}
          options={[...labels.keys()]}
          nameOf={nameOf}
          onChange={(key) => choose({ a: parseAsSide.parse(key), b })}
        />
        <Select
          label="B"
          value={b ? formatSide(b) : ""}
          options={["", ...labels.keys()]}
          nameOf={nameOf}
          onChange={(key) => choose({ a, b: parseAsSide.parse(key) })}
        />
      </Row>
      <SideBySide a={a} b={b} />
    </>
  );
}

function State({ run }: { run: Run }): ReactNode {
  const now = useNow(1000) ?? 0;
  if (run.isFinished) return <Badge>finished</Badge>;
  const isRunning = now - run.updatedAt < QUIET_MS + 1000 * Number(run.settings.seconds) * run.sides.length;
  return isRunning ? <Badge tone="good">running</Badge> : <Badge tone="warn">interrupted</Badge>;
}
