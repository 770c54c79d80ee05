/** What the games still to come can change: what is settled whatever happens, and what is likely. */
import type { ResultRow, Standings } from "@slalom/db";
import { DOUBLING_PERIOD, type Standing } from "@slalom/sim";
import { ratio, scale } from "../big-numbers";
import { forecastPlaces, likelyPlaces } from "./forecast";
import { groupByGame, pointsOver, worthOf } from "./games";

export interface Prospect {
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
export interface NextPlace {
  readonly player: string;
  readonly gap: bigint;
  /** At all, and whatever they do if we win every game. */
  readonly isPossible: boolean;
  readonly isInOurHands: boolean;
  /** How many more points we would need in each game, with everyone else scoring as lately. Null where no number would do. */
  readonly extraScore: number | null;
}

export interface Outlook {
  readonly gameId: number;
  /** The last game that is looked ahead to. */
  readonly horizon: number;
  readonly gamesLeft: number;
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

type Games = readonly (readonly ResultRow[])[];

/** Past this, a rank earns next to nothing. */
const LAST_USEFUL_RANK = 100;

/** A contest that has gone past the official length has no known end, so its outlook is for one more doubling. */
export function horizonOf(gameId: number, endsAt: number | null): number {
  return Math.max(gameId, endsAt ?? gameId + DOUBLING_PERIOD);
}

/** `recent` has the results that the forecast draws on. */
export function projectOutlook(
  { gameId, standings }: Standings,
  recent: readonly ResultRow[],
  us: string | null,
  horizon: number,
): Outlook {
  const [pointsLeft, secondsLeft] = [pointsOver(1, gameId + 1, horizon), pointsOver(2, gameId + 1, horizon)];
  const games = groupByGame(recent);
  const form = games.slice(-DOUBLING_PERIOD);
  const chances = forecastPlaces(standings, games, { from: gameId + 1, to: Math.max(1, horizon) });
  const ours = standings.find(({ player }) => player === us);
  const earned = meanWorths(form);

  const prospects = standings.map(({ player, place, total }, i): Prospect => {
    const [own = new Float64Array(), projectedTotal] = [chances[i], total + scale(pointsLeft, earned.get(player) ?? 0)];
    const reaches = (gain: bigint): boolean =>
      !!ours && place > ours.place && pointsLeft > 0n && total + pointsLeft >= ours.total + gain;
    return {
      ...{ player, place, total, projectedTotal, projected: Number(projectedTotal) },
      ...{
        canPass: reaches(0n),
        canPassUsInSecond: reaches(secondsLeft),
        chanceOfFirst: own[0] ?? 0,
        likelyPlaces: likelyPlaces(own),
      },
    };
  });
  const outlook = {
    gameId,
    horizon,
    gamesLeft: horizon - gameId,
    pointsLeft,
    pointsPast: pointsOver(1, 1, gameId),
    prospects,
  };
  if (!ours) return { ...outlook, needed: null, ours: null };

  const ahead = standings.slice(0, ours.place - 1);
  const outOfReach = ahead.filter(({ total }) => pointsLeft === 0n || total > ours.total + pointsLeft);
  const rival = pointsLeft > 0n ? ahead.at(-1) : undefined;
  return {
    ...outlook,
    needed: pointsLeft > 0n ? neededRanks(ours, standings, form, pointsLeft) : null,
    ours: {
      places: [outOfReach.length + 1, ours.place + prospects.filter(({ canPass }) => canPass).length],
      chances: [...(chances[ours.place - 1] ?? [])].flatMap((chance, i) =>
        chance > 0 ? [{ place: i + 1, chance }] : [],
      ),
      next: rival ? nextPlace(ours, rival, form, pointsLeft) : null,
    },
  };
}

/** Each player's mean share of a win. With `rankOf`, we take that rank in each game, or miss it, and the others keep their order. */
function meanWorths(
  games: Games,
  us?: string,
  rankOf?: (game: Games[number]) => number | undefined,
): Map<string, number> {
  const worths = new Map<string, number>();
  for (const game of games) {
    const [order, rank] = [game.map(({ player }) => player).filter((player) => player !== us), rankOf?.(game)];
    if (us !== undefined && rank !== undefined) order.splice(rank - 1, 0, us);
    for (const [i, player] of order.entries())
      worths.set(player, (worths.get(player) ?? 0) + worthOf(i + 1) / games.length);
  }
  return worths;
}

function neededRanks(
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
  return {
    forCertain: worstRank(
      (rank) => (leads[0]?.lead ?? -Infinity) + worthOf(rank === 1 ? 2 : 1) < (rank ? worthOf(rank) : 0),
    ),
    onForm: worstRank((rank) => {
      const worths = meanWorths(form, ours.player, () => rank);
      return leads.every(({ player, lead }) => lead + (worths.get(player) ?? 0) < (worths.get(ours.player) ?? 0));
    }),
  };
}

function nextPlace(ours: Standing, { player, total }: Standing, form: Games, pointsLeft: bigint): NextPlace {
  const gap = total - ours.total;
  const lead = ratio(gap, pointsLeft);
  const isEnough = (extra: number): boolean => {
    const worths = meanWorths(form, ours.player, (game) => {
      const own = game.find((result) => result.player === ours.player);
      return extra === 0 || !own ? own?.rank : 1 + game.filter(({ score }) => score >= own.score + extra).length;
    });
    return (worths.get(ours.player) ?? 0) - (worths.get(player) ?? 0) > lead;
  };
  // More points never hurt, so the least that will do is found by bisection.
  let [tooFew, enough] = [-1, 1024];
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
    isInOurHands: lead < 1 - worthOf(2),
    extraScore: isReachable ? enough : null,
  };
}
