import { type QueryFilters, useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { useTRPC } from "~/lib/api";
import { type Connection, ConnectionContext } from "~/lib/use-now";
import type { Versions } from "~/server/changes";
import { openChangeStream, type StreamEvent } from "./change-stream";

/** Some phones have no shared workers, and seldom many windows. */
function followChanges(onEvent: (event: StreamEvent) => void): () => void {
  if (typeof SharedWorker === "undefined") return openChangeStream(onEvent);
  const { port } = new SharedWorker(new URL("./change-stream.worker.ts", import.meta.url));
  port.onmessage = ({ data }) => onEvent(data);
  return () => port.postMessage("leave");
}

/** Has every query read again when its kind of data changes. */
export function LiveUpdates({ isRefused, children }: { isRefused: boolean; children: ReactNode }): ReactNode {
  const [trpc, queryClient] = [useTRPC(), useQueryClient()];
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
    return followChanges((event) => {
      const versions = event.state === "live" ? event.versions : undefined;
      const kinds = (["live", "history", "runs"] as const).filter(
        (kind) => versions && versions[kind] !== seen?.[kind],
      );
      for (const filter of kinds.flatMap((kind) => queries[kind])) void refresh(filter);
      seen = versions;
      setState(event.state);
      if (event.state === "live") setClockOffset(event.clockOffset);
    });
  }, [trpc, queryClient]);

  return (
    <ConnectionContext value={{ state: isRefused ? "logged-out" : state, clockOffset }}>{children}</ConnectionContext>
  );
}
