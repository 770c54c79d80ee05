import {
  type CandidateSummary,
  formatValues,
  type Parameter,
  type TuningSummary,
} from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/runtime";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Line, Scatter, type XAxisProps, ZAxis } from "recharts";
import { Badge } from "~/components/badge";
import { Chart, PLAIN_LINE } from "~/components/chart/chart";
import { Card, Columns } from "~/components/layout";
import { ProgramOutput } from "~/components/program-output";
import { Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { Words } from "~/components/words";
import { type Run, useTRPC } from "~/lib/api";
import { INK, MUTED, RIVAL, US } from "~/lib/colours";
import { NONE } from "~/lib/format";
import { Figures, VerdictCard } from "./verdict";

const MEASURES = {
  score: {
    title: "Adjusted score",
    scale: 1,
    help: "the mean score, corrected for how hard the games were if a candidate played fewer of them.",
  },
  wins: { title: "Won against the best (%)", scale: 100, help: "a tie counts as half a win." },
} as const;

const formatResult = (result: number | null, by: TuningSummary["by"]): string =>
  result === null ? NONE : (MEASURES[by].scale * result).toFixed(2);

const GROUPS = [
  ["Played fewer games", MUTED],
  ["Played every game", US],
  ["The best", RIVAL],
] as const;

export function Tuning({ run }: { run: Run }): ReactNode {
  const query = useQuery(useTRPC().runs.tuning.queryOptions({ runId: run.id }));
  return (
    <Loaded query={query}>
      {(tuning) => (
        <>
          <VerdictCard sentences={[tuning.progress, ...tuning.verdict]}>
            {tuning.command && (
              <p className="text-sm text-muted">
                {tuning.shouldKeepStart
                  ? "To try the search's winner anyway:"
                  : `To play with the best values${run.isFinished ? "" : " so far"}:`}{" "}
                <code>
                  <Words text={tuning.command} />
                </code>
              </p>
            )}
          </VerdictCard>
          {tuning.winner && (
            <Columns>
              <Card
                title="The best so far"
                hint={`The search has tried ${formatCount(tuning.candidates.length, "candidate")} in ${formatCount(tuning.gamesPlayed, "game")}. A candidate is one set of values.`}
              >
                <Results
                  tuning={tuning}
                  x={{ title: "Candidate, in the order tried", domain: [0, "dataMax"], allowDecimals: false }}
                  getX={({ number }) => number}
                  hasBestSoFar
                />
              </Card>
              {tuning.parameters.map((parameter) => (
                <ByParameter key={parameter.name} tuning={tuning} parameter={parameter} />
              ))}
            </Columns>
          )}
          {tuning.gain && <Figures comparison={tuning.gain} names={["the winner", "the starting values"]} />}
          <Candidates {...tuning} />
        </>
      )}
    </Loaded>
  );
}

function ByParameter({ tuning, parameter }: { tuning: TuningSummary; parameter: Parameter }): ReactNode {
  const { name } = parameter;
  const axis: XAxisProps =
    parameter.kind === "range"
      ? {
          domain: [parameter.min, parameter.max],
          scale: parameter.isLog ? "log" : "linear",
          ticks: listTicks(parameter),
        }
      : {
          domain: [-0.5, parameter.values.length - 0.5],
          ticks: parameter.values.map((_, i) => i),
          tickFormatter: (i: number) => `${parameter.values[i]}`,
        };
  const getX = ({ values }: CandidateSummary): number =>
    parameter.kind === "range" ? Number(values[name]) : parameter.values.indexOf(values[name] ?? "");
  return (
    <Card
      title={`The result against ${name}`}
      hint={tuning.parameters.length > 1 && "The other parameters can differ from dot to dot too."}
    >
      <Results tuning={tuning} x={{ ...axis, title: name }} getX={getX} />
    </Card>
  );
}

/** The ends of a range and three round values between them, evenly spaced on the range's own scale. */
function listTicks({ min, max, isLog, isWhole }: Parameter & { kind: "range" }): number[] {
  const between = [0.25, 0.5, 0.75].map((share) => (isLog ? min * (max / min) ** share : min + share * (max - min)));
  const rounded = between.map((value) => (isWhole ? Math.round(value) : Number(value.toPrecision(isLog ? 2 : 3))));
  return [...new Set([min, ...rounded.filter((value) => value > min && value < max), max])];
}

interface ResultsProps {
  readonly tuning: TuningSummary;
  readonly x: XAxisProps & { readonly title: string };
  readonly getX: (candidate: CandidateSummary) => number;
  readonly hasBestSoFar?: boolean;
}

/** A dot for each candidate that has a result. */
function Results({ tuning: { by, candidates, winner, searchGames }, x, getX, hasBestSoFar }: ResultsProps): ReactNode {
  const { title, scale } = MEASURES[by];
  const dots = candidates.map((each) => ({
    ...each,
    x: getX(each),
    y: each.result === null ? null : scale * each.result,
    group: each.number === winner?.number ? 2 : Number(each.games === searchGames),
  }));
  const bestSoFar = dots.map((dot) => ({ ...dot, y: dot.bestSoFar === null ? null : scale * dot.bestSoFar }));
  return (
    <Chart
      x={{ type: "number", dataKey: "x", padding: { left: 8, right: 8 }, ...x }}
      y={{ type: "number", dataKey: "y", title, domain: ["auto", "auto"], padding: { bottom: 8 } }}
      describeDot={({ number, values, result, games }: CandidateSummary) => (
        <>
          <strong>Candidate {number}</strong>
          <p>{formatValues(values)}</p>
          <p>{`${title}: ${formatResult(result, by)} in ${formatCount(games, "game")}`}</p>
        </>
      )}
      legend={hasBestSoFar ? [...GROUPS, ["Best so far", INK]] : GROUPS}
    >
      <ZAxis range={[48, 48]} />
      {hasBestSoFar && <Line {...PLAIN_LINE} data={bestSoFar} dataKey="y" type="stepAfter" stroke={INK} />}
      {GROUPS.map(([name, colour], group) => (
        <Scatter
          key={name}
          data={dots.filter((dot) => dot.group === group && dot.y !== null)}
          fill={colour}
          fillOpacity={group === 0 ? 0.5 : 1}
          shape={group === 2 ? "star" : "circle"}
          isAnimationActive={false}
        />
      ))}
    </Chart>
  );
}

function Candidates({ by, candidates, winner, firstFailure }: TuningSummary): ReactNode {
  const { title, help } = MEASURES[by];
  return (
    <Card title="Candidates" hint="Those that went furthest come first.">
      <Table
        label="Candidates table"
        isBounded
        rows={candidates.toSorted((a, b) => b.games - a.games || (b.result ?? 0) - (a.result ?? 0))}
        getKey={({ number }) => number}
        getTone={({ number }) => number === winner?.number && "us"}
        columns={[
          { header: "Number", isMinor: true, isText: true, cell: ({ number }) => number },
          {
            header: "Values",
            isText: true,
            cell: ({ values, isStart, failures }) => (
              <>
                <Words text={formatValues(values)} /> {isStart && <Badge>starting values</Badge>}{" "}
                {failures > 0 && <Badge tone="bad">{formatCount(failures, "failure")}</Badge>}
              </>
            ),
          },
          { header: "Games", cell: ({ games }) => games },
          { header: title, help, cell: ({ result }) => formatResult(result, by) },
        ]}
      />
      {firstFailure !== null && <ProgramOutput title="The first failure" text={firstFailure} />}
    </Card>
  );
}
