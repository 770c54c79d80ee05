import type { ReactNode } from "react";
import { usePlotArea, useYAxisScale } from "recharts";
import { INK } from "~/lib/colours";

/** In pixels: the margin that the labels need, and the height of one. */
export const LABELS_WIDTH = 112;
const HEIGHT = 14;
/** A long name keeps both of its ends, since names often differ only in one of them. */
const LONG_NAME = /^(.{5}).{3,}(.{6})$/su;

interface EndLabelsProps {
  readonly labels: readonly { name: string; colour: string; value: number }[];
}

/** Names each line at its end. Labels that would overlap move apart, and a stroke joins each to its line. */
export function EndLabels({ labels }: EndLabelsProps): ReactNode {
  const area = usePlotArea();
  const scale = useYAxisScale();
  if (!area || !scale) return null;
  const sorted = labels.map((label) => ({ ...label, end: scale(label.value) ?? 0 })).sort((a, b) => a.end - b.end);
  const x = area.x + area.width;
  let above = -Infinity;
  return sorted.slice(0, Math.floor(area.height / HEIGHT)).map(({ name, colour, end }, i, { length }) => {
    const y = Math.min(Math.max(end, above + HEIGHT), area.y + area.height - (length - 1 - i) * HEIGHT);
    above = y;
    return (
      <g key={name}>
        <path d={`M${x} ${end}L${x + 8} ${y}h8`} fill="none" strokeWidth={2.5} style={{ stroke: colour }} />
        <text x={x + 19} y={y} dominantBaseline="central" fontSize={12} style={{ fill: INK }}>
          <title>{name}</title>
          {name.replace(LONG_NAME, "$1…$2")}
        </text>
      </g>
    );
  });
}
