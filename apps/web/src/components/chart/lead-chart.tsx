import type { ReactNode } from "react";
import { Line, ReferenceLine } from "recharts";
import { MUTED, RIVAL, US } from "~/lib/colours";
import { signed } from "~/lib/format";
import { useOpenNearestGame } from "~/lib/use-open-game";
import { BY_GAME, Chart, makeDots } from "./chart";
import type { RangePickerProps } from "./range-picker";

interface Duel {
  readonly gameId: number;
  /** Our score minus the rival's. */
  readonly lead: number;
  readonly isWon: boolean;
}

interface LeadChartProps extends Pick<RangePickerProps, "onZoom"> {
  readonly duels: readonly Duel[];
  readonly rival: string;
  readonly rivalColour?: string;
}

/** Up to this many games, each dot is large and stands on a stem. */
const FEW_GAMES = 60;

const TICK_STEPS = [1, 2, 5, 10, 20, 50, 100];
const MAX_TICKS = 6;

/** Round values that cover all leads, with zero among them. */
function listTicks(leads: readonly number[]): number[] {
  const least = Math.min(-1, ...leads);
  const most = Math.max(1, ...leads);
  const step = TICK_STEPS.find((each) => (most - least) / each <= MAX_TICKS) ?? Math.ceil((most - least) / MAX_TICKS);
  const first = Math.floor(least / step);
  return Array.from({ length: Math.ceil(most / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** Our lead in each game. A dot on the zero line is a tie, and its colour shows who won the tie-break. */
export function LeadChart({ duels, rival, rivalColour = RIVAL, onZoom }: LeadChartProps): ReactNode {
  const rows = duels.map(({ gameId, lead, isWon }) => ({
    gameId,
    won: isWon ? lead : null,
    lost: isWon ? null : lead,
  }));
  const ticks = listTicks(duels.map(({ lead }) => lead));
  const isFew = duels.length <= FEW_GAMES;
  const radius = isFew ? 4.5 : undefined;
  return (
    <Chart
      data={rows}
      x={{ ...BY_GAME, padding: { left: 10, right: 6 } }}
      y={{
        title: "Our lead in score",
        allowDecimals: false,
        tickFormatter: (lead: number) => signed(lead),
        domain: [ticks[0] ?? 0, ticks.at(-1) ?? 0],
        ticks,
        padding: { bottom: 10 },
      }}
      format={signed}
      legend={[
        ["We ranked higher", US],
        [`${rival} ranked higher`, rivalColour],
      ]}
      onZoom={onZoom}
      onPick={useOpenNearestGame(duels)}
    >
      <ReferenceLine y={0} stroke={MUTED} />
      {isFew &&
        duels.map(({ gameId: x, lead, isWon }) => (
          <ReferenceLine
            key={x}
            segment={[
              { x, y: 0 },
              { x, y: lead },
            ]}
            stroke={isWon ? US : rivalColour}
            strokeWidth={2}
          />
        ))}
      <Line {...makeDots(US, radius)} dataKey="won" name="Our lead" />
      <Line {...makeDots(rivalColour, radius)} dataKey="lost" name="Our lead" />
    </Chart>
  );
}
