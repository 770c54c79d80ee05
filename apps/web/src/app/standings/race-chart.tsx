import { DOUBLING_PERIOD } from "@slalom/sim";
import type { ReactNode } from "react";
import { Line, ReferenceLine, type YAxisProps } from "recharts";
import { BY_GAME, BY_PLACE, Chart, OUR_LINE, PLAIN_LINE } from "~/components/chart/chart";
import type { Contest, Outputs } from "~/lib/api";
import { MUTED } from "~/lib/colours";
import { formatScientific, ordinal, percent } from "~/lib/format";
import { usePlayerStyles } from "~/lib/use-player-styles";
import { EndLabels, LABELS_WIDTH } from "./end-labels";

export const MEASURE_NAMES = {
  share: "Share of the leader's",
  place: "Place",
  absolute: "Absolute",
  logarithmic: "Logarithmic",
};

export type Measure = keyof typeof MEASURE_NAMES;
type Race = Outputs["standings"]["race"];

interface RaceChartProps {
  readonly data: Race;
  readonly measure: Measure;
  readonly contest: Contest;
  readonly onZoom: (range: { from: number; to: number }) => void;
}

/** How a measure is plotted. Totals need not fit a double, so their scales go by logarithms. */
interface Scale {
  readonly axis: YAxisProps & { title: string };
  readonly format: (value: number) => string;
  /** From a share or place, and the leader's total as a logarithm. */
  readonly plot: (value: number, leaderLog: number) => number;
}

/** With so few games a line alone is hard to see, and with one it is not there at all. */
const FEW_GAMES = 12;
/** Over more games than this, the marks of the doublings would hide the lines. */
export const MAX_MARKED_GAMES = 1000;

/** In pixels. On a phone, names at the ends of the lines would take half of the plot, so a legend has them. */
const NARROW_WIDTH = 640;

function makeScale(measure: Measure, { points }: Race): Scale {
  const unit = Math.floor(points.at(-1)?.leaderLog ?? 0);
  const formatTotal = (value: number): string => (value > 0 ? formatScientific(Math.log10(value) + unit) : "0");
  const scales: Record<Measure, Scale> = {
    absolute: { axis: { title: "Rank points" }, format: formatTotal, plot: (share, log) => share * 10 ** (log - unit) },
    logarithmic: {
      axis: { title: "Rank points, logarithmic", domain: ["auto", "auto"], allowDecimals: false },
      format: formatScientific,
      plot: (share, log) => Math.log10(share) + log,
    },
    share: {
      axis: { title: "Share of the leader's", tickFormatter: (share: number) => percent(share, 0), domain: [0, 1] },
      format: percent,
      plot: (share) => share,
    },
    place: { axis: { ...BY_PLACE, title: "Place", padding: { top: 4 } }, format: ordinal, plot: (place) => place },
  };
  return scales[measure];
}

export function RaceChart({ contest, data, measure, onZoom }: RaceChartProps): ReactNode {
  const getStyle = usePlayerStyles(contest);
  const isNarrow = innerWidth < NARROW_WIDTH;
  // While the other kind of figure loads, the chart stays as its data has it.
  const isPlace = data.by === "place";
  const scale = makeScale(isPlace ? "place" : measure === "place" ? "share" : measure, data);
  const rows = data.points.map(({ gameId, leaderLog, values }) => ({
    gameId,
    values: values.map((value) => (value ? scale.plot(value, leaderLog) : null)),
  }));
  const doublings = rows.slice(1, -1).filter(({ gameId }) => gameId % DOUBLING_PERIOD === 1);
  const lines = data.players.map((player, i) => ({
    name: player,
    ...getStyle(player),
    value: rows.at(-1)?.values[i],
  }));

  return (
    <Chart
      isTall
      onZoom={onZoom}
      data={rows}
      x={BY_GAME}
      y={{ tickFormatter: (value: number) => scale.format(value), ...scale.axis }}
      format={scale.format}
      rightMargin={isNarrow ? 8 : LABELS_WIDTH}
      legend={isNarrow ? lines.map(({ name, colour }) => [name, colour]) : undefined}
    >
      {doublings.map(({ gameId }) => (
        <ReferenceLine key={gameId} x={gameId} stroke={MUTED} strokeOpacity={0.35} strokeDasharray="3 4" />
      ))}
      {lines.map(({ name, colour, dashes }, i) => (
        <Line
          key={name}
          {...(name === contest.player ? OUR_LINE : PLAIN_LINE)}
          name={name}
          dataKey={`values.${i}`}
          stroke={colour}
          strokeDasharray={dashes}
          type={isPlace ? "stepAfter" : "linear"}
          dot={rows.length <= FEW_GAMES && { fill: colour, r: 2 }}
        />
      ))}
      {!isNarrow && (
        <EndLabels
          labels={lines.flatMap(({ value, ...line }) => (typeof value === "number" ? [{ ...line, value }] : []))}
        />
      )}
    </Chart>
  );
}
