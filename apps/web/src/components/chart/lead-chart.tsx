import type { ReactNode } from "react";
import { Line, ReferenceLine } from "recharts";
import { MUTED, RIVAL, US } from "~/lib/colours";
import { signed } from "~/lib/format";
import { makeDots } from "./chart";
import { GameChart } from "./game-chart";

interface Duel {
  readonly gameId: number;
  /** Our score minus the rival's. */
  readonly lead: number;
  /** The rival's rank minus ours. It is 0 for a shared rank. */
  readonly ranksAhead: number;
}

interface LeadChartProps {
  readonly isZoomable?: boolean;
  readonly duels: readonly Duel[];
  readonly rival: string;
  readonly rivalColour?: string;
}

/** Up to this many games, each dot is large. */
const FEW_GAMES = 60;

/** Our lead in each game. A dot on the zero line is a tie, and its colour shows who won the tie-break. */
export function LeadChart({ duels, rival, rivalColour = RIVAL, isZoomable }: LeadChartProps): ReactNode {
  const series = [
    { sign: 1, name: "We ranked higher", colour: US },
    { sign: -1, name: `${rival} ranked higher`, colour: rivalColour },
    { sign: 0, name: "We shared the rank", colour: MUTED },
  ].filter(({ sign }) => duels.some(({ ranksAhead }) => Math.sign(ranksAhead) === sign));
  return (
    <GameChart
      games={duels}
      y={{
        title: "Our lead in score",
        allowDecimals: false,
        tickFormatter: (lead: number) => signed(lead),
        domain: ["auto", "auto"],
        padding: { bottom: 10 },
      }}
      format={signed}
      legend={series.map(({ name, colour }) => [name, colour])}
      isZoomable={isZoomable}
    >
      <ReferenceLine y={0} stroke={MUTED} ifOverflow="extendDomain" />
      {series.map(({ sign, colour }) => (
        <Line
          key={sign}
          {...makeDots(colour, duels.length <= FEW_GAMES ? 4.5 : undefined)}
          dataKey={({ lead, ranksAhead }: Duel) => (Math.sign(ranksAhead) === sign ? lead : null)}
          name="Our lead"
        />
      ))}
    </GameChart>
  );
}
