/** How open pages follow the server: one small query is polled, and the others run again when it says that their data has changed. */
import { setCommandName } from "@slalom/runtime";
import { type QueryFilters, type UseQueryResult, useQuery, useQueryClient } from "@tanstack/react-query";
import { createContext, useContext, useEffect, useRef } from "react";
import { type Outputs, useTRPCClient } from "./api";
import { setServerTime } from "./use-now";

type Pulse = Omit<Outputs["live"]["pulse"], "now" | "command">;

/** With the time of the calls, a change shows within a second. */
export const POLL_MS = 400;
/** A connection can die with no error. */
const SILENCE_MS = 6000;

type LastPulse = Pulse & { readonly connection: "live" | "lost" | "logged-out" };

export const PulseContext = createContext<LastPulse | null>(null);

/** The server's last answer to the poll, and whether it still answers. */
export function usePulse(): LastPulse {
  const pulse = useContext(PulseContext);
  if (!pulse) throw new Error("a page was rendered outside the shell");
  return pulse;
}

/** For the shell alone. It goes on in a hidden tab, whose title and notifications depend on it. */
export function usePolling(): UseQueryResult<Pulse> {
  const client = useTRPCClient();
  const query = useQuery({
    queryKey: ["pulse"],
    queryFn: async (): Promise<Pulse> => {
      const signal = AbortSignal.timeout(SILENCE_MS);
      const { now, command, ...pulse } = await client.live.pulse.query(undefined, { signal });
      setServerTime(now);
      setCommandName(command);
      return pulse;
    },
    refetchInterval: POLL_MS,
    refetchIntervalInBackground: true,
  });
  useRefresh(["contests", "games", "game", "standings"], query.data?.historyVersion);
  useRefresh(["runs"], query.data?.runsVersion);
  return query;
}

/** Runs the queries of some routers again when a version changes. Pages appear only after the first version is known. */
function useRefresh(routers: readonly string[], version: string | undefined): void {
  const queryClient = useQueryClient();
  const seen = useRef(version);
  useEffect(() => {
    const refresh = async (filter: QueryFilters): Promise<void> => {
      // A fetch that is under way may be from before the change. Cancelling it could starve a slow link, so it ends first.
      const isUnderWay = queryClient.isFetching(filter) > 0;
      await queryClient.invalidateQueries(filter, { cancelRefetch: false });
      if (isUnderWay) await queryClient.invalidateQueries(filter, { cancelRefetch: false });
    };
    if (seen.current !== undefined && seen.current !== version)
      for (const name of routers) void refresh({ queryKey: [[name]] });
    seen.current = version;
  });
}
