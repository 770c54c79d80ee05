/** What the games still to come can change: what is settled whatever happens, and what is likely. */
import type { ResultRow, Standings } from "@slalom/db";
import { DOUBLING_PERIOD, type Standing } from "@slalom/sim";
import { ratio, scale } from "../big-numbers";
import { countWins } from "../debrief";
import { findLikelyPlaces, forecastPlaces, isForecastSupported } from "./forecast";
import { type FirstGames, listFormGames } from "./form";
import { findRanksWithExtraScore, type GameResults, type RankRange, sumRankPoints } from "./results";

interface Prospect {
  readonly player: string;
  readonly place: number;
  readonly total: bigint;
  /** The final total, if the rest goes as this player's last 30 games did, and the same rounded to a double. */
  readonly projectedTotal: bigint;
  readonly projected: number;
  /** Whether this player, now behind us, could end ahead: if we scored nothing more, and even if we were always second. */
  readonly canPass: boolean;
  readonly canPassUsInSecond: boolean;
  readonly chanceOfFirst: number;
  /** Nine simulations in ten end between these places. */
  readonly likelyPlaces: readonly [number, number];
}

/** The worst rank that would do in every game. "any" where we may miss them all, and "none" where winning them all is too little. */
type NeededRank = number | "any" | "none";

/** What it would take to pass the player just ahead. */
interface NextPlace {
  readonly player: string;
  readonly gap: bigint;
  /** At all, and whatever they do if we win every game. */
  readonly isPossible: boolean;
  readonly isInOurHands: boolean;
  /** How much extra score we would need in each game, with everyone else scoring as lately. Null where no number would do. */
  readonly extraScore: number | null;
}

export interface Outlook {
  readonly gameId: number;
  /** The last game that is looked ahead to. */
  readonly horizon: number;
  readonly gamesLeft: number;
  /** Whether the backtest supports the chances and the likely places. Where it does not, pages leave them out. */
  readonly isForecastSupported: boolean;
  /** For winning every game that is left, and every game that is over. */
  readonly pointsLeft: bigint;
  readonly pointsPast: bigint;
  readonly prospects: readonly Prospect[];
  /** To win: if the others keep their recent order, and whatever they do. */
  readonly needed: { readonly onForm: NeededRank; readonly forCertain: NeededRank } | null;
  /** Null with no side chosen. No results can put us outside `places`, among the present players. */
  readonly ours: {
    readonly places: readonly [number, number];
    readonly chances: readonly { readonly place: number; readonly chance: number }[];
    readonly next: NextPlace | null;
  } | null;
}

type Games = readonly GameResults[];

/** Past this, a rank earns next to nothing. */
const LAST_USEFUL_RANK = 100;

/** A contest that has gone past the official length has no known end, so its outlook is for one more doubling. */
export function findHorizon(gameId: number, endsAt: number | null): number {
  return Math.max(gameId, endsAt ?? gameId + DOUBLING_PERIOD);
}

/** `recent` has the results that the forecast draws on. */
export function projectOutlook(
  { gameId, standings }: Standings,
  recent: readonly ResultRow[],
  us: string | null,
  horizon: number,
  firstGames: FirstGames,
): Outlook {
  const pointsLeft = sumRankPoints(1, gameId + 1, horizon);
  const secondsLeft = sumRankPoints(2, gameId + 1, horizon);
  const games = listFormGames(recent, firstGames);
  const form = games.slice(-DOUBLING_PERIOD);
  const chances = forecastPlaces(standings, games, { from: gameId + 1, to: Math.max(1, horizon) });
  const ours = standings.find(({ player }) => player === us);
  const earned = computeMeanWins(form);

  const prospects = standings.map(({ player, place, total }, i): Prospect => {
    const own = chances[i] ?? new Float64Array();
    const projectedTotal = total + scale(pointsLeft, earned.get(player) ?? 0);
    const reaches = (gain: bigint): boolean =>
      !!ours && place > ours.place && pointsLeft > 0n && total + pointsLeft >= ours.total + gain;
    return {
      ...{ player, place, total, projectedTotal },
      projected: Number(projectedTotal),
      canPass: reaches(0n),
      canPassUsInSecond: reaches(secondsLeft),
      chanceOfFirst: own[0] ?? 0,
      likelyPlaces: findLikelyPlaces(own),
    };
  });
  const outlook = {
    gameId,
    horizon,
    gamesLeft: horizon - gameId,
    isForecastSupported: isForecastSupported(horizon - gameId, games.length),
    pointsLeft,
    pointsPast: sumRankPoints(1, 1, gameId),
    prospects,
  };
  if (!ours) return { ...outlook, needed: null, ours: null };

  const ahead = standings.slice(0, ours.place - 1);
  const ownForm = form.filter(([winner]) => (winner?.gameId ?? 0) >= (firstGames.get(ours.player) ?? 0));
  const outOfReach = ahead.filter(({ total }) => pointsLeft === 0n || total > ours.total + pointsLeft);
  const rival = pointsLeft > 0n ? ahead.at(-1) : undefined;
  return {
    ...outlook,
    needed: pointsLeft > 0n ? findNeededRanks(ours, standings, form, pointsLeft) : null,
    ours: {
      places: [outOfReach.length + 1, ours.place + prospects.filter(({ canPass }) => canPass).length],
      chances: [...(chances[ours.place - 1] ?? [])].flatMap((chance, i) =>
        chance > 0 ? [{ place: i + 1, chance }] : [],
      ),
      next: rival ? assessNextPlace(ours, rival, ownForm, pointsLeft) : null,
    },
  };
}

/** Each player's mean wins a game. With `findRanks`, we take one of those ranks or miss the game, and the others keep their order. */
function computeMeanWins(
  games: Games,
  us?: string,
  findRanks?: (game: GameResults) => RankRange | undefined,
): Map<string, number> {
  const worths = new Map<string, number>();
  for (const game of games) {
    const others = game.map(({ player }) => player).filter((player) => player !== us);
    const ranks = findRanks?.(game);
    const orders =
      us === undefined || !ranks
        ? [others]
        : Array.from({ length: ranks.worst - ranks.best + 1 }, (_, i) => others.toSpliced(ranks.best + i - 1, 0, us));
    for (const order of orders)
      for (const [i, player] of order.entries())
        worths.set(player, (worths.get(player) ?? 0) + countWins(i + 1) / orders.length / games.length);
  }
  return worths;
}

function findNeededRanks(
  ours: Standing,
  standings: readonly Standing[],
  form: Games,
  pointsLeft: bigint,
): Outlook["needed"] {
  const leads = standings
    .filter((each) => each !== ours)
    .map(({ player, total }) => ({ player, lead: ratio(total - ours.total, pointsLeft) }));
  const worstRank = (wins: (rank: number | undefined) => boolean): NeededRank => {
    if (wins(undefined)) return "any";
    let rank = 0;
    while (rank < Math.min(LAST_USEFUL_RANK, standings.length) && wins(rank + 1)) rank++;
    return rank || "none";
  };
  // With no rival yet, one could still join.
  const bestLead = leads[0]?.lead ?? ratio(-ours.total, pointsLeft);
  return {
    forCertain: worstRank((rank) => bestLead + countWins(rank === 1 ? 2 : 1) < (rank ? countWins(rank) : 0)),
    onForm: worstRank((rank) => {
      const worths = computeMeanWins(form, ours.player, () => (rank ? { best: rank, worst: rank } : undefined));
      return leads.every(({ player, lead }) => lead + (worths.get(player) ?? 0) < (worths.get(ours.player) ?? 0));
    }),
  };
}

function assessNextPlace(ours: Standing, { player, total }: Standing, form: Games, pointsLeft: bigint): NextPlace {
  const gap = total - ours.total;
  const lead = ratio(gap, pointsLeft);
  const isEnough = (extra: number): boolean => {
    const worths = computeMeanWins(form, ours.player, (game) => {
      const own = game.find((result) => result.player === ours.player);
      return own && findRanksWithExtraScore(game, own, extra);
    });
    return (worths.get(ours.player) ?? 0) - (worths.get(player) ?? 0) > lead;
  };
  // More points never hurt, so the least that will do is found by bisection.
  let tooFew = -1;
  let enough = 1024;
  const isReachable = isEnough(enough);
  while (isReachable && enough - tooFew > 1) {
    const middle = (tooFew + enough) >> 1;
    if (isEnough(middle)) enough = middle;
    else tooFew = middle;
  }
  return {
    player,
    gap,
    isPossible: gap <= pointsLeft,
    isInOurHands: lead < 1 - countWins(2),
    extraScore: isReachable ? enough : null,
  };
}
