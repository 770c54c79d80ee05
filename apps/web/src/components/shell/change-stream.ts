import type { AppRouter, QueriesByChange, Versions } from "@slalom/api";
import { createTRPCClient, httpSubscriptionLink } from "@trpc/client";
import superjson from "superjson";

/** `clockOffset` is the dashboard's clock less this machine's. */
export type StreamEvent =
  | {
      readonly state: "live";
      readonly versions: Versions;
      readonly queries: QueriesByChange;
      readonly clockOffset: number;
    }
  | { readonly state: "lost" | "logged-out" };

export const API = { url: "/api/trpc", transformer: superjson };

const RESUBSCRIBE_MS = 1000;
/** A smaller difference between the clocks is only the time that the message took. */
const CLOCK_NOISE_MS = 500;

/** Follows the server's changes, through outages, until the returned function is called. */
export function openChangeStream(onEvent: (event: StreamEvent) => void): () => void {
  const client = createTRPCClient<AppRouter>({ links: [httpSubscriptionLink(API)] });
  let clockOffset: number | undefined;
  let queries: QueriesByChange = { live: [], history: [], runs: [] };
  let retry: ReturnType<typeof setTimeout> | undefined;
  let subscription: { unsubscribe(): void } | undefined;
  // A stream does not tell why it failed.
  const lose = async (): Promise<void> => {
    clockOffset = undefined;
    const reply = await fetch(`${API.url}/session`, { signal: AbortSignal.timeout(RESUBSCRIBE_MS) }).catch(
      () => undefined,
    );
    if (clockOffset === undefined) onEvent({ state: reply?.status === 401 ? "logged-out" : "lost" });
  };
  const subscribe = (): void => {
    subscription = client.live.changes.subscribe(undefined, {
      onData: ({ now, queries: listed, ...versions }) => {
        queries = listed ?? queries;
        clockOffset ??= Math.abs(now - Date.now()) < CLOCK_NOISE_MS ? 0 : now - Date.now();
        onEvent({ state: "live", versions, queries, clockOffset });
      },
      onConnectionStateChange: ({ error }) => error && void lose(),
      // The link reconnects by itself, but gives up on an answer such as a proxy's 502.
      onError: () => {
        void lose();
        retry = setTimeout(subscribe, RESUBSCRIBE_MS);
      },
    });
  };
  subscribe();
  return () => {
    clearTimeout(retry);
    subscription?.unsubscribe();
  };
}
