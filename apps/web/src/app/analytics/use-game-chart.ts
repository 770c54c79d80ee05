import { useRouter } from "next/navigation";
import type { RangePickerProps } from "~/components/chart/range-picker";
import type { Contest } from "~/lib/api";
import { useLinks } from "~/lib/use-contest";
import { useGameRange } from "~/lib/use-game-range";

/** On a chart of games, a drag chooses the range of the whole page, and a click opens the nearest game. */
export function useGameChart(contest: Contest, games: readonly { gameId: number }[]): RangePickerProps {
  const [router, linkTo, { zoom }] = [useRouter(), useLinks(), useGameRange(contest)];
  const onPick = (id: number): void => {
    const [nearest] = games.toSorted((a, b) => Math.abs(a.gameId - id) - Math.abs(b.gameId - id));
    if (nearest) router.push(linkTo(`/games/${nearest.gameId}`));
  };
  return { onZoom: zoom, onPick };
}
