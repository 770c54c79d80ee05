"use client";

import { formatCommand } from "@slalom/runtime";
import { useQuery } from "@tanstack/react-query";
import { useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { Select } from "~/components/controls";
import { PageTitle, Row } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { type Run, useTRPC } from "~/lib/api";
import { AcrossRuns } from "./across-runs";
import { Ranking } from "./ranking";
import { RunCard } from "./run-card";
import { RunState, RunsTable } from "./runs-table";
import { formatSide, parseAsSide, type SideKey } from "./side";
import { SideBySide } from "./side-by-side";
import { Tuning } from "./tuning";

export default function ExperimentsPage(): ReactNode {
  const query = useQuery(useTRPC().runs.all.queryOptions());
  const latest = query.data?.[0];
  return (
    <>
      {!latest && <PageTitle title="Experiments" />}
      <Loaded query={query}>
        {(runs) =>
          latest ? (
            <Experiments runs={runs} latest={latest} />
          ) : (
            <Empty title="There is no run yet">
              Try <code>{formatCommand("bench --seconds 1")}</code> or{" "}
              <code>{formatCommand("compare raceline beam")}</code>.
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}

function getFirstSides({ id, sides }: Run): { a: SideKey; b: SideKey | null } {
  return { a: { runId: id, side: 0 }, b: sides.length > 1 ? { runId: id, side: 1 } : null };
}

function Experiments({ runs, latest }: { runs: readonly Run[]; latest: Run }): ReactNode {
  const [chosen, choose] = useQueryStates({ a: parseAsSide, b: parseAsSide }, { history: "push" });
  const findRun = (side: SideKey | null): Run | undefined => runs.find(({ id }) => id === side?.runId);
  const { a, b } =
    chosen.a && findRun(chosen.a) ? { a: chosen.a, b: findRun(chosen.b) ? chosen.b : null } : getFirstSides(latest);
  const shown = findRun(a) ?? latest;
  const showRun = (run: Run): void => void choose(getFirstSides(run), { scroll: true });
  const labels = new Map(
    runs
      .filter(({ kind }) => kind !== "tune")
      .flatMap(({ id, names }) => names.map((name, side) => [formatSide({ runId: id, side }), `Run ${id}: ${name}`])),
  );
  const getLabel = (key: string): string => labels.get(key) ?? "none";
  const isRanked = shown.sides.length > 2 && shown.played > 0;
  const sidePicker = (
    <Row>
      <Select
        label="Show"
        value={formatSide(a)}
        options={[...labels.keys()]}
        getLabel={getLabel}
        onChange={(key) => choose({ a: parseAsSide.parse(key), b })}
      />
      <Select
        label="against"
        value={b ? formatSide(b) : ""}
        options={["", ...labels.keys()]}
        getLabel={getLabel}
        onChange={(key) => choose({ a, b: parseAsSide.parse(key) })}
      />
    </Row>
  );

  return (
    <>
      <PageTitle
        title="Experiments"
        hint={
          <>
            Run {shown.id}, by slalom {shown.kind} <RunState run={shown} /> All runs are listed at the end of the page.
          </>
        }
        actions={shown.kind !== "tune" && !isRanked && sidePicker}
      />
      {isRanked && (
        <>
          <Ranking runId={shown.id} />
          {sidePicker}
        </>
      )}
      {shown.kind === "tune" ? <Tuning runId={shown.id} /> : <SideBySide a={a} b={b} />}
      <AcrossRuns runs={runs} run={shown} side={a.side} />
      <RunCard key={shown.id} run={shown} />
      <RunsTable runs={runs} shownIds={[a.runId, b?.runId]} onChoose={showRun} />
    </>
  );
}
