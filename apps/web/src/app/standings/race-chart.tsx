import { DOUBLING_PERIOD, rankPoints } from "@slalom/sim";
import { type ReactNode, useMemo, useState } from "react";
import { Line, ReferenceArea, ReferenceLine, type YAxisProps } from "recharts";
import { BY_GAME, Chart, OUR_LINE, PLAIN_LINE } from "~/components/chart";
import type { Outputs } from "~/lib/api";
import { colourOf, MUTED } from "~/lib/colours";
import { compact, ordinal, percent, readable } from "~/lib/format";

export type Measure = "absolute" | "logarithmic" | "share" | "place";
type History = Outputs["standings"]["series"];

interface RaceChartProps {
  readonly data: History;
  readonly measure: Measure;
  readonly us: string | null;
  readonly from: number;
  readonly to: number;
  readonly onZoom: (range: { from: number; to: number }) => void;
}

const AXES: Readonly<Record<Measure, YAxisProps & { title: string }>> = {
  absolute: { title: "Rank points", tickFormatter: compact },
  logarithmic: { title: "Rank points, logarithmic", tickFormatter: compact, scale: "log", domain: ["auto", "auto"] },
  share: { title: "Share of the leader's points", tickFormatter: (share: number) => percent(share, 0), domain: [0, 1] },
  place: { title: "Place", reversed: true, domain: [1, "dataMax"], allowDecimals: false, padding: { top: 4 } },
};
const FORMATS: Readonly<Record<Measure, (value: number) => string>> = {
  absolute: readable,
  logarithmic: readable,
  share: percent,
  place: ordinal,
};
/** With so few games a line alone is hard to see, and with one it is not there at all. */
const FEW_GAMES = 12;

/** A player's measure after each game. Null before the player's first result. */
function valuesOf(
  { ranks, places }: History["series"][number],
  measure: Measure,
  leaderTotals: readonly number[],
): (number | null)[] {
  let total = 0n;
  return places.map((place, i) => {
    const rank = ranks[i];
    if (rank) total += rankPoints(rank, i + 1);
    if (place === 0) return null;
    return measure === "place" ? place : Number(total) / (measure === "share" ? (leaderTotals[i] ?? 1) : 1);
  });
}

export function RaceChart({ data, measure, us, from, to, onZoom }: RaceChartProps): ReactNode {
  const [drag, setDrag] = useState<{ start: number; end: number }>();
  const rows = useMemo(() => {
    const columns = data.series.map((series) => valuesOf(series, measure, data.leaderTotals));
    return Array.from({ length: to - from + 1 }, (_, i) => ({
      gameId: from + i,
      values: columns.map((values) => values[from + i - 1] ?? null),
    }));
  }, [data, measure, from, to]);
  const doublings = rows.filter(({ gameId }) => gameId > from && gameId % DOUBLING_PERIOD === 1);

  return (
    <Chart
      isTall
      data={rows}
      x={{ ...BY_GAME, tickCount: 9 }}
      y={AXES[measure]}
      format={FORMATS[measure]}
      legend={data.series.map(({ player }) => [player, colourOf(player, us)])}
      onMouseDown={({ activeLabel }) =>
        activeLabel !== undefined && setDrag({ start: Number(activeLabel), end: Number(activeLabel) })
      }
      onMouseMove={({ activeLabel }) =>
        drag && activeLabel !== undefined && setDrag({ ...drag, end: Number(activeLabel) })
      }
      onMouseUp={() => {
        if (drag && drag.start !== drag.end)
          onZoom({ from: Math.min(drag.start, drag.end), to: Math.max(drag.start, drag.end) });
        setDrag(undefined);
      }}
    >
      {doublings.map(({ gameId }) => (
        <ReferenceLine key={gameId} x={gameId} stroke={MUTED} strokeOpacity={0.35} strokeDasharray="3 4" />
      ))}
      {data.series.map(({ player }, i) => (
        <Line
          key={player}
          {...(player === us ? OUR_LINE : PLAIN_LINE)}
          name={player}
          dataKey={`values.${i}`}
          stroke={colourOf(player, us)}
          type={measure === "place" ? "stepAfter" : "linear"}
          dot={rows.length <= FEW_GAMES && { fill: colourOf(player, us), r: 2 }}
        />
      ))}
      {drag && <ReferenceArea x1={drag.start} x2={drag.end} fill={MUTED} fillOpacity={0.2} />}
    </Chart>
  );
}
