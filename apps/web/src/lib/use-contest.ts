import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { useSearchParams } from "next/navigation";
import { parseAsInteger } from "nuqs";
import { type Contest, trpc } from "./api";
import { findDefaultContest } from "./default-contest";
import type { Failure } from "./failures";
import { usePulse } from "./pulse";

export function useContests(): UseQueryResult<Contest[], Failure> {
  return useQuery(trpc.contests.all.queryOptions());
}

/** The contest in the address, if any. `nuqs` would give it one render after the page's other parameters. */
export function useContestInAddress(): number | null {
  return parseAsInteger.parse(useSearchParams().get("contest") ?? "");
}

/** The contest that the page is about. */
export function useContestId(): number | undefined {
  const contests = useContests().data;
  const { playedId } = usePulse();
  return useContestInAddress() ?? findDefaultContest(contests ?? [], playedId)?.id;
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
