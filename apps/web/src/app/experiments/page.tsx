"use client";

import { formatCommand } from "@slalom/runtime";
import { useQuery } from "@tanstack/react-query";
import { useQueryStates } from "nuqs";
import { type ReactNode, useEffect } from "react";
import { Notice } from "~/components/badge";
import { Button, Select } from "~/components/controls";
import { PageTitle, Row } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { type Run, useTRPC } from "~/lib/api";
import { AcrossRuns } from "./across-runs";
import { Ranking } from "./ranking";
import { Rematch } from "./rematch";
import { RunCard } from "./run-card";
import { RunState, RunsTable } from "./runs-table";
import { formatSide, type Pair, parseAsSide } from "./side";
import { SideBySide } from "./side-by-side";
import { Tuning } from "./tuning";

export default function ExperimentsPage(): ReactNode {
  const query = useQuery(useTRPC().runs.all.queryOptions());
  return <Loaded query={query}>{(runs) => <Experiments runs={runs} />}</Loaded>;
}

function getFirstSides({ id, sides }: Run): Pair {
  return { a: { runId: id, side: 0 }, b: sides.length > 1 ? { runId: id, side: 1 } : null };
}

function Experiments({ runs }: { runs: readonly Run[] }): ReactNode {
  const [chosen, choose] = useQueryStates({ a: parseAsSide, b: parseAsSide }, { history: "push" });
  const [latest] = runs;
  // The address names the run from the start, so that a new run never takes the page from its reader.
  useEffect(() => {
    if (!chosen.a && latest) void choose(getFirstSides(latest), { history: "replace" });
  }, [chosen.a, latest, choose]);
  const pair = chosen.a ? { a: chosen.a, b: chosen.b } : latest && getFirstSides(latest);
  const run = runs.find(({ id }) => id === pair?.a.runId);
  const showRun = (other: Run): void => void choose(getFirstSides(other), { scroll: true });

  return (
    <>
      <PageTitle
        title="Experiments"
        hint={
          run && (
            <>
              Run {run.id}, by slalom {run.kind} <RunState {...run} />
            </>
          )
        }
        actions={
          latest && latest !== run && <Button onClick={() => showRun(latest)}>Open the latest, run {latest.id}</Button>
        }
      />
      {!pair && (
        <Empty title="There is no run yet">
          Try <code>{formatCommand("bench --seconds 1")}</code> or <code>{formatCommand("compare raceline beam")}</code>
          .
        </Empty>
      )}
      {pair && !run && (
        <Empty title={`There is no run ${pair.a.runId}`}>It was deleted, or this link is for another database.</Empty>
      )}
      {pair && run && <ShownRun key={run.id} {...{ runs, run, pair, choose }} />}
      {latest && <RunsTable runs={runs} shownIds={[pair?.a.runId, pair?.b?.runId]} onChoose={showRun} />}
    </>
  );
}

interface ShownRunProps {
  readonly runs: readonly Run[];
  readonly run: Run;
  readonly pair: Pair;
  readonly choose: (pair: Partial<Record<keyof Pair, Pair["b"]>>) => void;
}

function ShownRun({ runs, run, pair, choose }: ShownRunProps): ReactNode {
  const labels = new Map(
    runs
      .filter(({ kind }) => kind !== "tune")
      .flatMap(({ id, names }) => names.map((name, side) => [formatSide({ runId: id, side }), `Run ${id}: ${name}`])),
  );
  const makePicker = (key: keyof Pair, label: string, options: string[]): ReactNode => (
    <Select
      {...{ label, options }}
      value={pair[key] ? formatSide(pair[key]) : ""}
      getLabel={(side) => labels.get(side) ?? (run.kind === "rematch" ? "the contest's players" : "none")}
      onChange={(side) => choose({ [key]: parseAsSide.parse(side) })}
    />
  );
  return (
    <>
      {run.warning && <Notice tone="warn">{run.warning}</Notice>}
      {run.sides.length > 2 && run.played > 0 && <Ranking runId={run.id} />}
      {run.kind === "tune" ? (
        <Tuning run={run} />
      ) : (
        <>
          <Row>
            {makePicker("a", "Show", [...labels.keys()])}
            {makePicker("b", "against", ["", ...labels.keys()])}
          </Row>
          {run.kind === "rematch" && !pair.b ? <Rematch {...pair} /> : <SideBySide {...pair} />}
        </>
      )}
      <AcrossRuns runs={runs} run={run} side={pair.a.side} />
      <RunCard run={run} />
    </>
  );
}
