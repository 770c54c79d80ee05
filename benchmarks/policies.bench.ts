// Each policy for our optional target, by rank points against the rivals on the same games.

import { estimatePairedDifference } from "@slalom/experiments/statistics";
import { rankPoints } from "@slalom/sim";
import { POLICY_NAMES } from "@slalom/solver/names";
import { output } from "@slalom/testing/processes";
import { benchmark, mean, readOurResults, round } from "./harness";

const [GAMES = "200", SECONDS = "0.2"] = process.argv.slice(2);

await benchmark(async (inFolder) => {
  // With no doubling, and as a share of a win, so that every game counts alike.
  const play = async (policy: string): Promise<number[]> => {
    const db = inFolder(`${policy}.db`);
    await output([
      "simulate",
      "--games",
      GAMES,
      "--seconds",
      SECONDS,
      "--threads",
      1,
      "--seed",
      1,
      "--policy",
      policy,
      "--db",
      db,
    ]);
    return (await readOurResults(db)).map(({ rank }) => Number(rankPoints(rank, 1)) / Number(rankPoints(1, 1)));
  };
  const shares: number[][] = [];
  for (let i = 0; i < POLICY_NAMES.length; i += 2)
    shares.push(...(await Promise.all(POLICY_NAMES.slice(i, i + 2).map(play))));

  const random = shares[POLICY_NAMES.indexOf("random")] ?? [];
  console.table(
    shares.map((ours, i) => {
      const gains = ours.map((share, game) => 100 * (share - (random[game] ?? 0)));
      const { difference, interval } = estimatePairedDifference(gains);
      return {
        policy: POLICY_NAMES[i],
        games: ours.length,
        wins: ours.filter((share) => share === 1).length,
        percentOfWinning: round(100 * mean(ours), 1),
        overRandom: `${round(difference, 1)} ± ${round(interval[1] - difference, 1)}`,
      };
    }),
  );
});
