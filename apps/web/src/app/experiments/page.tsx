"use client";

import { formatCommand } from "@slalom/runtime";
import { useQueryStates } from "nuqs";
import { Fragment, type ReactNode, useEffect } from "react";
import { Button, Select } from "~/components/controls";
import { Columns, PageTitle, Row } from "~/components/layout";
import { Empty, Query } from "~/components/states";
import { type Run, trpc } from "~/lib/api";
import { AcrossRuns } from "./across-runs";
import { GamesCard } from "./games-card";
import { RunCard } from "./run-card";
import { RunState, RunsTable } from "./runs-table";
import { ScorePlot } from "./score-plot";
import { formatSide, type Pair, parseAsSide } from "./side";
import { Summary } from "./summary";
import { Tuning } from "./tuning";

export default function ExperimentsPage(): ReactNode {
  return <Query of={trpc.runs.all.queryOptions()}>{(runs) => <Experiments runs={runs} />}</Query>;
}

const SIDES = { a: parseAsSide, b: parseAsSide };

function getFirstSides({ id, sides }: Run): Pair {
  return { a: { runId: id, side: 0 }, b: sides.length > 1 ? { runId: id, side: 1 } : null };
}

function Experiments({ runs }: { runs: readonly Run[] }): ReactNode {
  const [chosen, choose] = useQueryStates(SIDES, { history: "push" });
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
          {`Try \`${formatCommand("bench --seconds 1")}\` or \`${formatCommand("compare raceline beam")}\`.`}
        </Empty>
      )}
      {pair && !run && (
        <Empty title={`There is no run ${pair.a.runId}`}>It was deleted, or this link is for another database.</Empty>
      )}
      {pair && run && (
        <Fragment key={run.id}>
          {(run.kind === "tune" || run.sides.length > 2) && (
            <Query of={trpc.runs.summary.queryOptions({ runId: run.id })}>
              {({ tuning, ...summary }) => <Summary {...summary}>{tuning && <Tuning {...tuning} />}</Summary>}
            </Query>
          )}
          {run.kind !== "tune" && <Comparison {...{ runs, run, pair }} />}
          <AcrossRuns runs={runs} run={run} side={pair.a.side} />
          <RunCard {...run} />
        </Fragment>
      )}
      {latest && <RunsTable runs={runs} shownIds={[pair?.a.runId, pair?.b?.runId]} onChoose={showRun} />}
    </>
  );
}

/** One side against another of any run or, alone, against par or a contest's players. */
function Comparison({ runs, run, pair }: { runs: readonly Run[]; run: Run; pair: Pair }): ReactNode {
  const [, choose] = useQueryStates(SIDES, { history: "push" });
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
      <Row>
        {makePicker("a", "Show", [...labels.keys()])}
        {makePicker("b", "against", ["", ...labels.keys()])}
      </Row>
      <Query of={trpc.runs.compare.queryOptions(pair)}>
        {(comparison) => (
          <>
            <Summary {...comparison} />
            {comparison.listed.length > 0 && (
              <Columns>
                <ScorePlot {...comparison} pair={pair} />
                <GamesCard {...comparison} pair={pair} />
              </Columns>
            )}
          </>
        )}
      </Query>
    </>
  );
}
