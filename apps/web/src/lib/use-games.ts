import { fromColumns } from "@slalom/api/columns";
import { keepPreviousData, type UseQueryResult, useQuery } from "@tanstack/react-query";
import { type Contest, type GameSummary, useTRPC } from "./api";
import { useGameRange } from "./use-game-range";

/** One summary for each game of the page's range. */
export function useGames(contest: Contest): UseQueryResult<GameSummary[], { message: string }> {
  return useQuery({
    ...useTRPC().games.columns.queryOptions({ contestId: contest.id, ...useGameRange(contest).range }),
    select: fromColumns<GameSummary>,
    placeholderData: keepPreviousData,
  });
}
