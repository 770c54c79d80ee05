/** Charts with a contest's games along them. */
import { useRouter } from "next/navigation";
import type { ComponentProps, ReactNode } from "react";
import { type LineProps, ReferenceLine } from "recharts";
import { MUTED, RIVAL, US } from "~/lib/colours";
import { signed } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";
import { useChosenRange } from "~/lib/use-game-range";
import { BY_GAME, Chart } from "./chart";

/** Up to this many games, each dot is large. */
const FEW_GAMES = 60;

/** A series as dots with no line, since one game's figure does not lead to the next one's. */
export function makeDots(colour: string, count: number): Pick<LineProps, "stroke" | "strokeWidth" | "dot"> {
  return { stroke: colour, strokeWidth: 0, dot: { fill: colour, r: count <= FEW_GAMES ? 4.5 : 2.5, strokeWidth: 0 } };
}

interface GameChartProps extends Omit<ComponentProps<typeof Chart>, "data" | "x" | "onPick" | "onZoom"> {
  /** Dragging chooses the page's range of games. */
  readonly isZoomable?: boolean;
  readonly games: readonly { readonly gameId: number }[];
}

/** Picking a place opens the nearest game. */
export function GameChart({ games, isZoomable, ...chart }: GameChartProps): ReactNode {
  const router = useRouter();
  const linkTo = useLinks();
  const { zoom } = useChosenRange();
  const open = (position: number): void => {
    const [nearest] = games.toSorted((a, b) => Math.abs(a.gameId - position) - Math.abs(b.gameId - position));
    if (nearest) router.push(linkTo(`/games/${nearest.gameId}`));
  };
  const x = { ...BY_GAME, padding: { left: 8, right: 4 } };
  return <Chart {...chart} data={[...games]} x={x} onPick={open} onZoom={isZoomable ? zoom : undefined} />;
}

/** Our score minus the rival's, and the rival's rank minus ours. */
type Duel = Readonly<Record<"gameId" | "lead" | "ranksAhead", number>>;

/** Our lead in each game. A dot on the zero line is a tie, and its colour shows who won the tie-break. */
export function LeadChart({ duels, rival, ...rest }: { duels: Duel[]; rival: string; isZoomable?: true }): ReactNode {
  const lines = [
    { sign: 1, name: "We ranked higher", colour: US },
    { sign: -1, name: `${rival} ranked higher`, colour: RIVAL },
    { sign: 0, name: "We shared the rank", colour: MUTED },
  ].flatMap(({ sign, name, colour }) => {
    const dataKey = ({ lead, ranksAhead }: Duel): number | null => (Math.sign(ranksAhead) === sign ? lead : null);
    return duels.some((duel) => dataKey(duel) !== null) ? [{ name, dataKey, ...makeDots(colour, duels.length) }] : [];
  });
  const y = { title: "Our lead in score", allowDecimals: false, tickFormatter: (lead: number) => signed(lead) };
  const legend = lines.map(({ name, stroke = US }) => [name, stroke] as const);
  return (
    <GameChart games={duels} y={{ ...y, padding: { bottom: 10 } }} format={signed} {...{ lines, legend, ...rest }}>
      <ReferenceLine y={0} stroke={MUTED} ifOverflow="extendDomain" />
    </GameChart>
  );
}
