import { DOUBLING_PERIOD } from "@slalom/sim";
import type { ReactNode } from "react";
import { ReferenceLine } from "recharts";
import { BY_GAME, BY_PLACE, Chart } from "~/components/chart/chart";
import { useToggles } from "~/components/controls";
import { Card } from "~/components/layout";
import { Query } from "~/components/states";
import { type Contest, type Outputs, trpc } from "~/lib/api";
import { MUTED } from "~/lib/colours";
import { formatScientific, ordinal, percent } from "~/lib/format";
import { useChosenRange } from "~/lib/use-game-range";
import { usePlayerStyles } from "~/lib/use-player-styles";

const SCALES = { share: "Share of the leader's", place: "Place", absolute: "Absolute", logarithmic: "Logarithmic" };
/** With so few games a line alone is hard to see, and with one it is not there at all. */
const FEW_GAMES = 12;

export function RaceChart({ contest, players, to }: { contest: Contest; players: string[]; to: number }): ReactNode {
  const getStyle = usePlayerStyles(contest);
  const { chosen, zoom } = useChosenRange();
  const [wanted, toggles] = useToggles("scale", "Scale", SCALES);
  const from = Math.max(1, Math.min(chosen.from ?? contest.firstGameId, to));

  const show = ({ by, players: charted, points }: Outputs["standings"]["race"]): ReactNode => {
    // While the other kind of figure loads, the chart stays as its data has it.
    const scale = by === "place" || wanted === "place" ? by : wanted;
    // Totals need not fit a double, so they are plotted from a share and the logarithm of the leader's total.
    const unit = Math.floor(points.at(-1)?.leaderLog ?? 0);
    const plot = (value: number, log: number): number =>
      scale === "absolute" ? value * 10 ** (log - unit) : scale === "logarithmic" ? Math.log10(value) + log : value;
    const formatTotal = (value: number): string => (value > 0 ? formatScientific(Math.log10(value) + unit) : "0");
    const { format, ...y } = {
      share: {
        title: SCALES.share,
        domain: [0, 1],
        format: (share: number) => percent(share),
        tickFormatter: (share: number) => percent(share, 0),
      },
      place: { ...BY_PLACE, format: ordinal },
      absolute: { title: "Rank points", format: formatTotal },
      logarithmic: { title: "Rank points, logarithmic", allowDecimals: false, format: formatScientific },
    }[scale];
    const rows = points.map(({ gameId, leaderLog, values }) => ({
      gameId,
      values: values.map((value) => (value ? plot(value, leaderLog) : null)),
    }));
    const lines = charted.map((name, i) => ({
      name,
      strokeWidth: name === contest.player ? 2.75 : 1.5,
      dataKey: `values.${i}`,
      stroke: getStyle(name).colour,
      strokeDasharray: getStyle(name).dashes,
      type: scale === "place" ? ("stepAfter" as const) : undefined,
      dot: rows.length <= FEW_GAMES,
    }));
    // A long range has points only at the ends of periods, and so no marks to hide its lines.
    const doublings = rows.slice(1, -1).filter(({ gameId }) => gameId % DOUBLING_PERIOD === 1);
    return (
      <Chart
        isTall
        onZoom={zoom}
        data={rows}
        x={BY_GAME}
        y={{ tickFormatter: format, ...y }}
        format={format}
        lines={lines}
      >
        {doublings.map(({ gameId }) => (
          <ReferenceLine key={gameId} x={gameId} stroke={MUTED} strokeOpacity={0.35} strokeDasharray="3 4" />
        ))}
      </Chart>
    );
  };
  const by = wanted === "place" ? "place" : "share";
  return (
    <Card
      title="Rank points, game by game"
      hint="Drag to zoom. Any upright dashes mark the doublings."
      actions={toggles}
    >
      <Query of={trpc.standings.race.queryOptions({ contestId: contest.id, players, by, from, to })} keepsLast>
        {show}
      </Query>
    </Card>
  );
}
