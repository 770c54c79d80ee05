// Backtests the forecast of final places on the real contest. After every game near the end, and after every tenth game
// before that, it checks how often a player's likely range held the final place. The range is meant to hold 90 times in 100.
import { computeStandings, type Standing } from "@slalom/sim";
import {
  countLookBack,
  findLikelyPlaces,
  forecastPlaces,
  isForecastSupported,
} from "../packages/api/src/analyses/forecast";
import { listFormGames } from "../packages/api/src/analyses/form";
import { benchmark, mean, realContest, round } from "./harness";

/** The first game, the last game and the step. */
const SPANS = [
  [10, 350, 10],
  [360, 590, 10],
  [600, 650, 10],
  [659, 668, 1],
  [669, 678, 1],
  [679, 688, 1],
  [689, 698, 1],
  [699, 708, 1],
  [709, 718, 1],
] as const;
const LEADERS = 10;

interface Forecast {
  readonly isShown: boolean;
  readonly isInRange: boolean;
  readonly isLeader: boolean;
  /** Whether the player took part in a recent game. The places of those who left are easy to forecast. */
  readonly isActive: boolean;
  readonly width: number;
}

await benchmark(async () => {
  const results = realContest(1)
    .split("\n")
    .slice(1)
    .map((line) => {
      const [gameId, rank, player = "", score] = line.split("\t");
      return { gameId: Number(gameId), rank: Number(rank), player, score: Number(score) };
    })
    .sort((a, b) => a.gameId - b.gameId || a.rank - b.rank);
  const finalPlaces = new Map(computeStandings(results).map(({ player, place }) => [player, place]));
  const firstGames = new Map(results.toReversed().map(({ player, gameId }) => [player, gameId]));
  const to = results.at(-1)?.gameId ?? 0;

  let standings: Standing[] = [];
  let counted = 0;
  const forecastAfter = (gameId: number): Forecast[] => {
    const listAfter = (first: number): typeof results =>
      results.filter((each) => each.gameId > first && each.gameId <= gameId);
    standings = computeStandings(listAfter(counted), standings);
    counted = gameId;
    const recent = listAfter(gameId - countLookBack(to - gameId));
    const games = listFormGames(recent, firstGames);
    return forecastPlaces(standings, games, { from: gameId + 1, to }).map((chances, i) => {
      const player = standings[i]?.player ?? "";
      const final = finalPlaces.get(player) ?? 0;
      const [best, worst] = findLikelyPlaces(chances);
      return {
        isShown: isForecastSupported(to - gameId, games.length),
        isInRange: best <= final && final <= worst,
        isLeader: i < LEADERS,
        isActive: recent.some((result) => result.player === player),
        width: worst - best + 1,
      };
    });
  };
  const percentHeld = (forecasts: readonly Forecast[]): number =>
    round(100 * mean(forecasts.map(({ isInRange }) => Number(isInRange))));
  console.table(
    SPANS.map(([first, last, step]) => {
      const all = Array.from({ length: (last - first) / step + 1 }, (_, i) => forecastAfter(first + step * i)).flat();
      return {
        afterGames: `${first}-${last}`,
        isShown: all.some(({ isShown }) => isShown),
        heldForAll: percentHeld(all),
        heldForActive: percentHeld(all.filter(({ isActive }) => isActive)),
        heldForTopTen: percentHeld(all.filter(({ isLeader }) => isLeader)),
        placesInRange: round(mean(all.map(({ width }) => width)), 1),
      };
    }),
  );
});
