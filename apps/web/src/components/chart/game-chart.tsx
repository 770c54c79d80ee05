import { useRouter } from "next/navigation";
import type { ComponentProps, ReactNode } from "react";
import { useLinks } from "~/lib/use-contest";
import { useChosenRange } from "~/lib/use-game-range";
import { BY_GAME, Chart } from "./chart";

interface GameChartProps extends Omit<ComponentProps<typeof Chart>, "data" | "x" | "onPick" | "onZoom"> {
  /** Dragging chooses the page's range of games. */
  readonly isZoomable?: boolean;
  readonly games: readonly { readonly gameId: number }[];
}

/** A chart with a contest's games along it. Picking a place opens the nearest game. */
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
