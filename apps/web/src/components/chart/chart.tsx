import type { ComponentProps, ReactNode } from "react";
import {
  CartesianGrid,
  ComposedChart,
  Line,
  type LineProps,
  ScatterChart,
  Tooltip,
  XAxis,
  type XAxisProps,
  YAxis,
  type YAxisProps,
} from "recharts";
import { MUTED, US } from "~/lib/colours";
import { ordinal } from "~/lib/format";
import { Swatch } from "../player";
import { RangePicker, type RangePickerProps } from "./range-picker";

interface ChartProps<Dot> extends Pick<ComponentProps<typeof ComposedChart>, "data" | "children">, RangePickerProps {
  readonly x: XAxisProps & { readonly title: string };
  readonly y: YAxisProps & { readonly title: string };
  /** A line has our colour, unless it has a `stroke`. Several lines get a legend. */
  readonly lines?: readonly (LineProps & { readonly name: string })[];
  /** Names and colours. */
  readonly legend?: readonly (readonly [string, string])[];
  readonly format?: (value: number) => string;
  /** For a chart of `Scatter` dots: the tooltip of the one dot under the pointer. */
  readonly describeDot?: (dot: Dot) => ReactNode;
  readonly isTall?: boolean;
  readonly isShort?: boolean;
}

const FONT = { fontSize: "0.8rem" };
const AXIS = { stroke: "var(--color-line)", tick: { fill: MUTED, ...FONT } };
const TITLE = { ...AXIS.tick, textAnchor: "middle" } as const;
const TOOLTIP = { background: "var(--color-card)", borderColor: "var(--color-line)", borderRadius: 8, ...FONT };

export const BY_GAME = {
  title: "Game",
  dataKey: "gameId",
  type: "number",
  domain: ["dataMin", "dataMax"],
  allowDecimals: false,
  tickCount: 9,
} as const;
export const BY_PLACE = {
  title: "Place",
  padding: { top: 6, bottom: 10 },
  reversed: true,
  domain: [1, "dataMax"],
  allowDecimals: false,
  tickFormatter: ordinal,
} as const;

/** Every chart's frame: labelled axes, a grid, a tooltip and a legend. */
export function Chart<Dot>({
  x: { title: xTitle, ...x },
  y: { title: yTitle, ...y },
  lines = [],
  legend = lines.length > 1 ? lines.map(({ name, stroke = US }) => [name, stroke]) : undefined,
  format = String,
  describeDot,
  isTall,
  isShort,
  onZoom,
  onPick,
  children,
  ...chart
}: ChartProps<Dot>): ReactNode {
  const Frame = describeDot ? ScatterChart : ComposedChart;
  return (
    <figure className="min-w-0 touch-pan-y select-none">
      <Frame
        responsive
        title={`${yTitle} by ${xTitle.toLowerCase()}`}
        className={`w-full ${isTall ? "h-80 sm:h-[30rem]" : isShort ? "h-52" : "h-64"}`}
        margin={{ top: 18, right: 16, bottom: 4 }}
        {...chart}
      >
        <CartesianGrid stroke="var(--color-line)" vertical={false} />
        <XAxis {...AXIS} height={42} label={{ ...TITLE, value: xTitle, position: "insideBottom", offset: 2 }} {...x} />
        <YAxis
          {...AXIS}
          width="auto"
          domain={["auto", "auto"]}
          label={{ ...TITLE, value: yTitle, angle: -90, position: "insideLeft", offset: 8 }}
          {...y}
        />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: MUTED }}
          contentStyle={TOOLTIP}
          content={
            describeDot &&
            (({ payload: [dot] }) =>
              dot && (
                <div className="max-w-64 border p-2" style={TOOLTIP}>
                  {describeDot(dot.payload)}
                </div>
              ))
          }
          labelFormatter={(label) => `${xTitle} ${Number(Number(label).toFixed(2))}`}
          itemSorter={({ value }) => (y.reversed ? 1 : -1) * Number(value)}
          itemStyle={{ padding: 0 }}
          formatter={(value) => format(Number(value))}
        />
        {lines.map((line, i) => (
          <Line key={i} dot={false} isAnimationActive={false} strokeWidth={1.5} stroke={US} {...line} />
        ))}
        {children}
        {(onZoom ?? onPick) && <RangePicker onZoom={onZoom} onPick={onPick} />}
      </Frame>
      {legend && (
        <figcaption className="flex flex-wrap justify-center gap-x-4 text-sm text-muted wrap-anywhere">
          {legend.map(([name, colour]) => (
            <Swatch key={name} colour={colour}>
              <bdi>{name}</bdi>
            </Swatch>
          ))}
        </figcaption>
      )}
    </figure>
  );
}
