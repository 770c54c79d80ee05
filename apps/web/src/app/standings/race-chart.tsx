import { DOUBLING_PERIOD } from "@slalom/sim";
import { type ReactNode, useMemo, useState } from "react";
import { Line, ReferenceArea, ReferenceLine, type YAxisProps } from "recharts";
import { BY_GAME, Chart, OUR_LINE, PLAIN_LINE } from "~/components/chart";
import type { Outputs } from "~/lib/api";
import { colourOf, MUTED } from "~/lib/colours";
import { compact, fromLog, ordinal, percent, readable } from "~/lib/format";

export type Measure = "absolute" | "logarithmic" | "share" | "place";
type Race = Outputs["standings"]["race"];

interface RaceChartProps {
  readonly data: Race;
  readonly measure: Measure;
  readonly us: string | null;
  readonly onZoom: (range: { from: number; to: number }) => void;
}

/** How a measure is plotted. Totals need not fit a double, so their scales go by logarithms. */
interface Scale {
  readonly axis: YAxisProps & { title: string };
  readonly format: (value: number) => string;
  readonly plot: (point: { share: number; place: number; log10: number }) => number;
}

/** With so few games a line alone is hard to see, and with one it is not there at all. */
const FEW_GAMES = 12;
/** Over more games than this, the marks of the doublings would hide the lines. */
export const MAX_MARKED_GAMES = 1000;

function scaleOf(measure: Measure, { leaderLogs }: Race): Scale {
  const unit = Math.floor(leaderLogs.at(-1) ?? 0);
  const absolute = (format: (value: number) => string) => (value: number) =>
    value > 0 ? fromLog(Math.log10(value) + unit, format) : "0";
  const scales: Record<Measure, Scale> = {
    absolute: {
      axis: { title: "Rank points", tickFormatter: absolute(compact) },
      format: absolute(readable),
      plot: ({ log10 }) => 10 ** (log10 - unit),
    },
    logarithmic: {
      axis: {
        title: "Rank points, logarithmic",
        tickFormatter: (log10: number) => fromLog(log10, compact),
        domain: ["auto", "auto"],
        allowDecimals: false,
      },
      format: (log10) => fromLog(log10, readable),
      plot: ({ log10 }) => log10,
    },
    share: {
      axis: {
        title: "Share of the leader's points",
        tickFormatter: (share: number) => percent(share, 0),
        domain: [0, 1],
      },
      format: percent,
      plot: ({ share }) => share,
    },
    place: {
      axis: { title: "Place", reversed: true, domain: [1, "dataMax"], allowDecimals: false, padding: { top: 4 } },
      format: ordinal,
      plot: ({ place }) => place,
    },
  };
  return scales[measure];
}

/** Each player's measure after each game. Null before the player's first result. */
function rowsOf(
  { gameIds, leaderLogs, series }: Race,
  { plot }: Scale,
): { gameId: number; values: (number | null)[] }[] {
  return gameIds.map((gameId, i) => ({
    gameId,
    values: series.map(({ shares, places }) => {
      const [share = 0, place = 0] = [shares[i], places[i]];
      const value = plot({ share, place, log10: Math.log10(share) + (leaderLogs[i] ?? 0) });
      return place > 0 && Number.isFinite(value) ? value : null;
    }),
  }));
}

export function RaceChart({ data, measure, us, onZoom }: RaceChartProps): ReactNode {
  const [drag, setDrag] = useState<{ start: number; end: number }>();
  const scale = useMemo(() => scaleOf(measure, data), [measure, data]);
  const rows = useMemo(() => rowsOf(data, scale), [data, scale]);
  const doublings = rows.slice(1, -1).filter(({ gameId }) => gameId % DOUBLING_PERIOD === 1);

  return (
    <Chart
      isTall
      data={rows}
      x={{ ...BY_GAME, tickCount: 9 }}
      y={scale.axis}
      format={scale.format}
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
