import { type CandidateSummary, formatValues, type Parameter } from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/runtime";
import type { ReactNode } from "react";
import { Scatter, type XAxisProps, ZAxis } from "recharts";
import { Chart } from "~/components/chart/chart";
import { Card, Columns } from "~/components/layout";
import { ProgramOutput } from "~/components/program-output";
import type { Outputs } from "~/lib/api";
import { INK, MUTED, RIVAL, US } from "~/lib/colours";

type TuningProps = NonNullable<Outputs["runs"]["summary"]["tuning"]>;

const IN_ORDER = { title: "Candidate, in the order tried", domain: [0, "dataMax"], allowDecimals: false } as const;
const GROUPS = [
  ["Played fewer games", MUTED],
  ["Played every game", US],
  ["The best", RIVAL],
] as const;

export function Tuning(tuning: TuningProps): ReactNode {
  const { advice, command, winner, parameters, firstFailure } = tuning;
  return (
    <>
      {command && (
        <p className="wrap-anywhere">
          {advice} <code>{command}</code>
        </p>
      )}
      {firstFailure !== null && <ProgramOutput title="The first failure" text={firstFailure} />}
      <Columns>
        {winner && [undefined, ...parameters].map((each, i) => <Results key={i} {...tuning} parameter={each} />)}
      </Columns>
    </>
  );
}

function makeAxis(parameter: Parameter): XAxisProps {
  if (parameter.kind !== "range") {
    const { values } = parameter;
    return { domain: [-0.5, values.length - 0.5], ticks: [...values.keys()], tickFormatter: (i) => `${values[i]}` };
  }
  const { min, max, isLog, isWhole } = parameter;
  if (!isLog) return { domain: [min, max], allowDecimals: !isWhole };
  const between = [0.25, 0.5, 0.75].map((share) => Number((min * (max / min) ** share).toPrecision(2)));
  return { domain: [min, max], scale: "log", ticks: [...new Set([min, ...between, max])] };
}

/** A dot for each candidate that has a result: against a parameter's value or, with none, in the order tried. */
function Results({
  by,
  candidates,
  winner,
  searchGames,
  parameter,
}: TuningProps & { parameter?: Parameter }): ReactNode {
  const [title, scale] = by === "wins" ? ["Won against the best (%)", 100] : ["Adjusted score", 1];
  const choices = parameter?.kind === "range" ? undefined : parameter?.values;
  const dots = candidates.map((each) => {
    const value = parameter ? (each.values[parameter.name] ?? "") : each.number;
    const group = each.number === winner?.number ? 2 : Number(each.games === searchGames);
    return { ...each, x: choices?.indexOf(value) ?? Number(value), y: each.result && scale * each.result, group };
  });
  const data = dots.map((dot) => ({ ...dot, y: dot.bestSoFar && scale * dot.bestSoFar }));
  const x = parameter ? { ...makeAxis(parameter), title: parameter.name } : IN_ORDER;
  return (
    <Card
      title={parameter ? `The result against ${parameter.name}` : "The best so far"}
      hint={parameter ? "Any other parameters can differ from dot to dot too." : "A candidate is one set of values."}
    >
      <Chart
        x={{ ...x, type: "number", dataKey: "x", padding: { left: 8, right: 8 } }}
        y={{ title, type: "number", dataKey: "y", padding: { bottom: 8 } }}
        describeDot={({ number, values, y, games }: CandidateSummary & { y: number | null }) => (
          <>
            <strong>Candidate {number}</strong>
            <p>{formatValues(values)}</p>
            <p>{`${title}: ${y?.toFixed(2)} in ${formatCount(games, "game")}`}</p>
          </>
        )}
        lines={parameter ? [] : [{ name: "Best so far", data, dataKey: "y", type: "stepAfter", stroke: INK }]}
        legend={parameter ? GROUPS : [...GROUPS, ["Best so far", INK]]}
      >
        <ZAxis range={[48, 48]} />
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
    </Card>
  );
}
