/**
 * The chance of each final place, from simulations that play each game that is left as a copy of a recent one. Whole
 * games are copied, so only one player wins each. Form comes and goes, so each simulation copies from one short run of
 * games, and the further off the end is, the further back that run may lie.
 */
import { getPeriod, makeRandom, type PlayerTotal, rankPoints } from "@slalom/sim";
import { ratio } from "../big-numbers";
import { countWins } from "../debrief";
import type { GameResults } from "./results";

const SIMULATIONS = 1000;
const RUN_GAMES = 8;
const LOOK_BACK = { least: 30, most: 90 };
/** Ten doublings: each earlier game is worth under a thousandth of a late one, and counts at the run's average. */
const DRAWN_GAMES = 300;

/** `npm run benchmark -- outlook` finds that forecasts hold for this many games at the end of the real contest. */
const MAX_FORECAST_GAMES = 30;

/**
 * Whether a forecast is of the kind that the backtest supports: for the last few games, and from enough earlier ones.
 * The games that are left are then worth little more than those that are over.
 */
export function isForecastSupported(gamesLeft: number, gamesSeen: number): boolean {
  return gamesLeft > 0 && gamesLeft <= MAX_FORECAST_GAMES && gamesSeen >= LOOK_BACK.least;
}

/** How many recent games a forecast draws on. */
export function countLookBack(gamesLeft: number): number {
  return Math.min(LOOK_BACK.most, Math.max(LOOK_BACK.least, gamesLeft));
}

/** For each player of `totals`, which has the leader first, the chance of each place. */
export function forecastPlaces(
  totals: readonly PlayerTotal[],
  recent: readonly GameResults[],
  { from, to }: { from: number; to: number },
): Float64Array[] {
  const indices = new Map(totals.map(({ player }, i) => [player, i]));
  const games = recent.map((game) =>
    game.map(({ player, rank }) => [indices.get(player) ?? 0, countWins(rank)] as const),
  );
  // In units of a win in the last game, which fit a double at any game id.
  const starts = totals.map(({ total }) => ratio(total, rankPoints(1, to)));
  const weights = Array.from(
    { length: Math.max(0, to - from + 1) },
    (_, i) => 2 ** (getPeriod(to - i) - getPeriod(to)),
  );
  const earlyWeight = weights.slice(DRAWN_GAMES).reduce((sum, weight) => sum + weight, 0);
  const drawn = weights.slice(0, DRAWN_GAMES);
  const random = makeRandom(from);
  const runLength = Math.min(RUN_GAMES, games.length);

  const chances = totals.map(() => new Float64Array(totals.length));
  const order = [...totals.keys()];
  for (let simulation = 0; simulation < SIMULATIONS; simulation++) {
    const shares = Array<number>(runLength).fill(earlyWeight / runLength);
    for (const weight of drawn) addTo(shares, Math.floor(random() * runLength), weight);
    const finals = [...starts];
    const first = Math.floor(random() * games.length);
    // The run wraps around, so that every game is drawn as often.
    for (const [i, share] of shares.entries())
      for (const [player, worth] of games[(first + i) % games.length] ?? []) addTo(finals, player, share * worth);
    order.sort((a, b) => (finals[b] ?? 0) - (finals[a] ?? 0) || a - b);
    for (const [place, player] of order.entries()) addTo(chances[player] ?? [], place, 1);
  }
  return chances.map((counts) => counts.map((count) => count / SIMULATIONS));
}

function addTo(values: number[] | Float64Array, index: number, amount: number): void {
  values[index] = (values[index] ?? 0) + amount;
}

/** The best and the worst place, leaving out the least likely 5% on each side. */
export function findLikelyPlaces(chances: Float64Array): [number, number] {
  const reach = (share: number): number => {
    let sum = 0;
    return (
      1 +
      chances.findIndex((chance) => {
        sum += chance;
        return sum > share;
      })
    );
  };
  return [reach(0.05), reach(0.95)];
}
