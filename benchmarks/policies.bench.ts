// Each policy for our optional target, by rank points against the arena's rivals on the same games.
//
//   npm run benchmark -- policies [GAMES] [SECONDS] [FLAGS OF simulate, such as --rival NAME=PLANNER]
import { computeStudentInterval } from "@slalom/experiments/statistics";
import { basePoints } from "@slalom/sim";
import { DEFAULT_POLICY, POLICY_NAMES } from "@slalom/solver/names";
import { json, output } from "@slalom/testing/processes";
import { benchmark, mean, round } from "./harness";

const [games = "200", seconds = "0.2", ...flags] = process.argv.slice(2);

await benchmark(async (inFolder) => {
  // With no doubling, and as a percentage of a win, so that every game counts alike.
  const play = async (policy: string): Promise<number[]> => {
    const db = inFolder(`${policy}.db`);
    const contest = ["--games", games, "--seconds", seconds, "--seed", 1, ...flags];
    await output(["simulate", ...contest, "--policy", policy, "--db", db]);
    const results = await json<{ rank: number; user_id: string }[]>(["export", "--format", "json", "--db", db]);
    return results
      .filter(({ user_id }) => user_id === "slalom")
      .map(({ rank }) => (100 * basePoints(rank)) / basePoints(1));
  };
  const usual = await play(DEFAULT_POLICY);
  for (const policy of POLICY_NAMES) {
    const shares = policy === DEFAULT_POLICY ? usual : await play(policy);
    const gain = computeStudentInterval(shares.map((share, game) => share - (usual[game] ?? 0)));
    const range = gain.map((end) => round(end, 1)).join(" to ");
    console.log(`${policy}: ${round(mean(shares), 1)}% of the most rank points, and ${range} over ${DEFAULT_POLICY}`);
  }
});
