import { type QueryFilters, useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { useTRPC, useTRPCClient } from "~/lib/api";
import { type Connection, ConnectionContext } from "~/lib/use-now";
import type { Versions } from "~/server/changes";

const RESUBSCRIBE_MS = 1000;
/** A smaller difference between the clocks is only the time that the message took. */
const CLOCK_NOISE_MS = 500;

/** Holds the one subscription, and has every query read again when its kind of data changes. */
export function LiveUpdates({ children }: { children: ReactNode }): ReactNode {
  const [trpc, client, queryClient] = [useTRPC(), useTRPCClient(), useQueryClient()];
  const [state, setState] = useState<Connection["state"]>("connecting");
  const [clockOffset, setClockOffset] = useState(0);

  useEffect(() => {
    const queries: Record<keyof Versions, QueryFilters[]> = {
      live: [trpc.live.pathFilter()],
      history: [trpc.contests.pathFilter(), trpc.games.pathFilter(), trpc.standings.pathFilter()],
      runs: [trpc.runs.pathFilter()],
    };
    const refresh = async (filter: QueryFilters): Promise<void> => {
      // A fetch that is under way may be from before the change. Cancelling it could starve a slow link, so it ends first.
      const isUnderWay = queryClient.isFetching(filter) > 0;
      await queryClient.invalidateQueries(filter, { cancelRefetch: false });
      if (isUnderWay) await queryClient.invalidateQueries(filter, { cancelRefetch: false });
    };

    let seen: Versions | undefined;
    let retry: ReturnType<typeof setTimeout> | undefined;
    let subscription: { unsubscribe(): void } | undefined;
    const lose = (): void => {
      seen = undefined;
      setState("lost");
    };
    const subscribe = (): void => {
      clearTimeout(retry);
      subscription?.unsubscribe();
      // A browser allows six connections to a server, so hidden tabs must not keep theirs.
      if (document.hidden) return;
      subscription = client.live.changes.subscribe(undefined, {
        onData: ({ now, ...versions }) => {
          if (!seen) setClockOffset(Math.abs(now - Date.now()) < CLOCK_NOISE_MS ? 0 : now - Date.now());
          const kinds = (["live", "history", "runs"] as const).filter((kind) => versions[kind] !== seen?.[kind]);
          for (const filter of kinds.flatMap((kind) => queries[kind])) void refresh(filter);
          seen = versions;
          setState("live");
        },
        onConnectionStateChange: ({ error }) => error && lose(),
        // The link reconnects by itself, but gives up on an answer such as a proxy's 502.
        onError: () => {
          lose();
          retry = setTimeout(subscribe, RESUBSCRIBE_MS);
        },
      });
    };
    subscribe();
    document.addEventListener("visibilitychange", subscribe);
    return () => {
      document.removeEventListener("visibilitychange", subscribe);
      clearTimeout(retry);
      subscription?.unsubscribe();
    };
  }, [trpc, client, queryClient]);

  return <ConnectionContext value={{ state, clockOffset }}>{children}</ConnectionContext>;
}
