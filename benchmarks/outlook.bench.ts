// Backtests the Outlook page on the real contest: every player's forecast after every tenth game, against the final places.
import { computeStandings } from "@slalom/sim";
import { forecastPlaces, likelyPlaces, lookBackFor } from "../packages/api/src/analyses/forecast";
import { groupByGame } from "../packages/api/src/analyses/games";
import { benchmark, mean, realContest, round } from "./harness";

const SPANS = [
  [10, 350],
  [360, 590],
  [600, 650],
  [660, 680],
  [690, 710],
] as const;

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
  const to = results.at(-1)?.gameId ?? 0;

  const forecastsAfter = (
    gameId: number,
  ): { isInRange: number; width: number; error: number; naiveError: number }[] => {
    const past = results.filter((result) => result.gameId <= gameId);
    const standings = computeStandings(past);
    const recent = groupByGame(past.filter((result) => result.gameId > gameId - lookBackFor(to - gameId)));
    return forecastPlaces(standings, recent, { from: gameId + 1, to }).map((chances, i) => {
      const [final = 0, [best, worst]] = [finalPlaces.get(standings[i]?.player ?? ""), likelyPlaces(chances)];
      // The ranked probability score. For a forecast of one place, it is the number of places that it is off by.
      let [cumulative, error] = [0, 0];
      for (let place = 1; place <= finalPlaces.size; place++) {
        cumulative += chances[place - 1] ?? 0;
        error += (cumulative - Number(place >= final)) ** 2;
      }
      return {
        isInRange: Number(best <= final && final <= worst),
        width: worst - best + 1,
        error,
        naiveError: Math.abs(i + 1 - final),
      };
    });
  };
  console.table(
    SPANS.map(([first, last]) => {
      const all = Array.from({ length: (last - first) / 10 + 1 }, (_, i) => forecastsAfter(first + 10 * i)).flat();
      return {
        afterGames: `${first}-${last}`,
        percentInLikelyRange: round(100 * mean(all.map(({ isInRange }) => isInRange))),
        placesInRange: round(mean(all.map(({ width }) => width)), 1),
        error: round(mean(all.map(({ error }) => error)), 2),
        errorOfKeepingPlace: round(mean(all.map(({ naiveError }) => naiveError)), 2),
      };
    }),
  );
});
