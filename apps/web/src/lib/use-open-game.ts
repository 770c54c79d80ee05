import { useRouter } from "next/navigation";
import { useLinks } from "./use-contest";

/** For a chart of games: opens the game that is nearest to the place that was picked. */
export function useOpenNearestGame(games: readonly { gameId: number }[]): (position: number) => void {
  const router = useRouter();
  const linkTo = useLinks();
  return (position) => {
    const [nearest] = games.toSorted((a, b) => Math.abs(a.gameId - position) - Math.abs(b.gameId - position));
    if (nearest) router.push(linkTo(`/games/${nearest.gameId}`));
  };
}
