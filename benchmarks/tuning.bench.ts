// How well the search of `tune` finds known best values under noise, beside a grid, and how often it claims a gain where
// there is none. It is a seeded simulation, so its figures are the same on any machine. Argument: searches for each row.
import { type Outcome, type Problem, simulateGrid, simulateTuning } from "@slalom/testing/tuning-simulation";
import { mean, round } from "./harness";

const [searches = 200] = process.argv.slice(2).map(Number);
const seeds = Array.from({ length: searches }, (_, seed) => seed);

const TWO_REALS: Problem = { params: ["x=0..1", "y=0..1"], steepness: 4, noise: 1, by: "score" };
const ROWS: [name: string, problem: Problem, gridSteps: number][] = [
  ["two reals", TWO_REALS, 8],
  ["two reals, by wins", { ...TWO_REALS, by: "wins" }, 8],
  ["two reals, three times the noise", { ...TWO_REALS, noise: 3 }, 8],
  ["real, logarithmic and list", { ...TWO_REALS, params: ["x=0..1", "n=4..256:log:int", "mode=a,b,c"] }, 5],
  ["five reals", { ...TWO_REALS, params: [..."abcde"].map((name) => `${name}=0..1`) }, 3],
];

const summarise = (outcomes: readonly Outcome[]): [games: number, loss: number] => [
  Math.round(mean(outcomes.map(({ gamesPlayed }) => gamesPlayed))),
  round(mean(outcomes.map(({ loss }) => loss)), 3),
];
console.table(
  ROWS.map(([name, problem, steps]) => {
    const [tuneGames, tuneLoss] = summarise(seeds.map((seed) => simulateTuning(problem, seed)));
    const [gridGames, gridLoss] = summarise(seeds.map((seed) => simulateGrid(problem, seed, steps)));
    return { name, tuneGames, tuneLoss, gridGames, gridLoss };
  }),
);
console.table(
  (["score", "wins"] as const).map((by) => {
    const flat = { ...TWO_REALS, steepness: 0, by };
    const claims = Array.from({ length: 5 * searches }, (_, seed) => simulateTuning(flat, seed).isGainClaimed);
    return { by, searches: claims.length, falseGains: claims.filter(Boolean).length };
  }),
);
