import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { parseAsInteger, type UseQueryStateReturn, useQueryState } from "nuqs";
import { createContext, useContext } from "react";
import { type Contest, useTRPC } from "./api";
import { findDefaultContest } from "./default-contest";

/** The contests as the server rendered the page with them. */
export const FirstContests = createContext<Contest[] | undefined>(undefined);

export function useContests(): UseQueryResult<Contest[], { message: string }> {
  return useQuery({ ...useTRPC().contests.all.queryOptions(), initialData: useContext(FirstContests) });
}

/** The contest in the address, if any. */
export function useContestInAddress(): UseQueryStateReturn<number, undefined> {
  return useQueryState("contest", parseAsInteger);
}

/** The contest that the page is about. */
export function useContestId(): number | undefined {
  const [chosen] = useContestInAddress();
  const contests = useContests().data;
  return chosen ?? findDefaultContest(contests ?? [])?.id;
}

/** Makes links that name the contest, so that they show the same when another one has appeared. */
export function useLinks(): (path: string, query?: Record<string, string | number>) => string {
  const contest = useContestId();
  return (path, query = {}) => {
    const entries = Object.entries({ ...(contest !== undefined && { contest }), ...query });
    return entries.length > 0
      ? `${path}?${new URLSearchParams(entries.map(([name, value]) => [name, String(value)]))}`
      : path;
  };
}
