import { fromColumns } from "@slalom/api/columns";
import { keepPreviousData, type UseQueryResult, useQuery } from "@tanstack/react-query";
import { parseAsInteger, useQueryStates } from "nuqs";
import { type Contest, type GameSummary, useTRPC } from "./api";
import type { Failure } from "./failures";

/** A page lists at most this many games at once, so that it is as quick after days as after hours. */
export const MAX_LISTED_GAMES = 2000;
/** The default range moves on in steps, so that its data is not asked for under a new name with every game. */
const STEP = 500;

/** `to` is left out where the range follows the latest game. */
type GameRange = { readonly from: number; readonly to?: number };
/** As typed, or as the address has it. */
type Ends = { readonly from: number | null; readonly to: number | null };

/** `zoom` chooses as a step that Back undoes. */
export function useChosenRange(): { chosen: Ends } & Record<"choose" | "zoom", (ends: Partial<Ends>) => unknown> {
  const [chosen, choose] = useQueryStates({ from: parseAsInteger, to: parseAsInteger });
  return { chosen, choose, zoom: (ends) => choose(ends, { history: "push" }) };
}

/** The start of the whole contest, or of the last 1,000 to 1,500 games of a longer one. */
export const getDefaultStart = (lastGameId: number): number =>
  Math.max(0, Math.floor(lastGameId / STEP) - 2) * STEP + 1;

/** The games that a page is about, and whether the limit has left out some that were asked for. */
export function useGameRange(contest: Contest): { range: GameRange; isCut: boolean } {
  const { chosen } = useChosenRange();
  const last = Math.min(chosen.to ?? Infinity, contest.lastGameId);
  const from = Math.max(0, chosen.from ?? getDefaultStart(last));
  const limit = Math.max(from, contest.firstGameId) + MAX_LISTED_GAMES - 1;
  const to = last > limit ? limit : chosen.to === null ? undefined : Math.max(0, chosen.to);
  return {
    range: { from, to },
    isCut: last > limit || (chosen.from === null && from > Math.max(1, contest.firstGameId)),
  };
}

/** One summary for each game of the page's range. */
export function useGames(contest: Contest): UseQueryResult<GameSummary[], Failure> {
  return useQuery({
    ...useTRPC().games.columns.queryOptions({ contestId: contest.id, ...useGameRange(contest).range }),
    select: fromColumns<GameSummary>,
    placeholderData: keepPreviousData,
  });
}
