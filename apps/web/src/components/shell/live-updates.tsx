import type { ChangeKind, Versions } from "@slalom/api";
import { type QueryFilters, useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { type Connection, ConnectionContext } from "~/lib/use-now";
import { openChangeStream, type StreamEvent } from "./change-stream";

/** Some phones have no shared workers, and seldom many windows. */
function followChanges(onEvent: (event: StreamEvent) => void): () => void {
  if (typeof SharedWorker === "undefined") return openChangeStream(onEvent);
  const { port } = new SharedWorker(new URL("./change-stream.worker.ts", import.meta.url));
  port.onmessage = ({ data }) => onEvent(data);
  return () => port.postMessage("leave");
}

interface LiveUpdatesProps {
  readonly isRefused: boolean;
  /** From just before the page was rendered. Whatever the page has read is at least as new. */
  readonly firstVersions: Versions | null;
  readonly children: ReactNode;
}

/** Runs each query again when its kind of data changes. */
export function LiveUpdates({ isRefused, firstVersions, children }: LiveUpdatesProps): ReactNode {
  const queryClient = useQueryClient();
  const [state, setState] = useState<Connection["state"]>("connecting");
  const [clockOffset, setClockOffset] = useState(0);
  const [first] = useState(firstVersions);

  useEffect(() => {
    const refresh = async (filter: QueryFilters): Promise<void> => {
      // A fetch that is under way may be from before the change. Cancelling it could starve a slow link, so it ends first.
      const isUnderWay = queryClient.isFetching(filter) > 0;
      await queryClient.invalidateQueries(filter, { cancelRefetch: false });
      if (isUnderWay) await queryClient.invalidateQueries(filter, { cancelRefetch: false });
    };

    let seen = first;
    return followChanges((event) => {
      setState(event.state);
      if (event.state !== "live") {
        seen = null;
        return;
      }
      const { versions, queries } = event;
      const kinds = (Object.keys(queries) as ChangeKind[]).filter((kind) => versions[kind] !== seen?.[kind]);
      for (const path of kinds.flatMap((kind) => queries[kind])) void refresh({ queryKey: [path.split(".")] });
      seen = versions;
      setClockOffset(event.clockOffset);
    });
  }, [queryClient, first]);

  return (
    <ConnectionContext value={{ state: isRefused ? "logged-out" : state, clockOffset }}>{children}</ConnectionContext>
  );
}
