import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { parseAsInteger, useQueryState } from "nuqs";
import { createContext, useContext } from "react";
import { type Contest, useTRPC } from "./api";

/** The contests as the server rendered the page with them. */
export const FirstContests = createContext<Contest[] | undefined>(undefined);

export function useContests(): UseQueryResult<Contest[], { message: string }> {
  return useQuery({ ...useTRPC().contests.all.queryOptions(), initialData: useContext(FirstContests) });
}

/** The contest in the address. With none there, pages follow the latest. */
export function useContestId(): number | null {
  return useQueryState("contest", parseAsInteger)[0];
}

/** Makes links that stay in the chosen contest. */
export function useLinks(): (path: string, query?: Record<string, string | number>) => string {
  const contest = useContestId();
  return (path, query = {}) => {
    const entries = Object.entries({ ...(contest !== null && { contest }), ...query });
    return entries.length > 0
      ? `${path}?${new URLSearchParams(entries.map(([name, value]) => [name, String(value)]))}`
      : path;
  };
}
