"use client";

import type { AppRouter } from "@slalom/api";
import {
  notifyManager,
  QueryClient,
  QueryClientProvider,
  type TimeoutProvider,
  timeoutManager,
} from "@tanstack/react-query";
import { createTRPCClient, httpLink, httpSubscriptionLink, splitLink } from "@trpc/client";
import { NuqsAdapter } from "nuqs/adapters/next/app";
import { type ReactNode, Suspense, useMemo } from "react";
import superjson from "superjson";
import * as workerTimers from "worker-timers";
import { TRPCProvider } from "~/lib/api";
import { callServer, findCode, findOutage } from "~/lib/failures";
import { PulseContext, usePolling } from "~/lib/pulse";
import { Loaded } from "../states";
import { Header } from "./header";

const API = { url: "/api/trpc", transformer: superjson };
const RETRY_MS = 1000;

// A browser slows the timers of a hidden tab, down to one a minute. It leaves a worker's timers alone.
if (typeof window !== "undefined") timeoutManager.setTimeoutProvider(workerTimers as TimeoutProvider<number>);
notifyManager.setScheduler(queueMicrotask);

const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // Data goes stale only when the poll says that it has changed.
      staleTime: Infinity,
      // The dashboard may well be on this machine, and reachable with no network.
      networkMode: "always",
      queryKeyHashFn: superjson.stringify,
      retry: (failures, error) => failures < 1 && !findCode(error),
      retryDelay: 0,
      // A failure goes away by itself once its cause has.
      refetchInterval: ({ state: { error } }) =>
        error && !["NOT_FOUND", "BAD_REQUEST"].includes(findCode(error) ?? "") ? RETRY_MS : false,
    },
    mutations: { networkMode: "always" },
  },
});

const trpcClient = createTRPCClient<AppRouter>({
  links: [
    splitLink({
      condition: ({ type }) => type === "subscription",
      true: httpSubscriptionLink(API),
      false: httpLink({ ...API, fetch: callServer }),
    }),
  ],
});

/** What surrounds every page. The built HTML has no data, so all of this is rendered in the browser. */
export function Shell({ children }: { children: ReactNode }): ReactNode {
  return (
    <Suspense>
      <NuqsAdapter>
        <QueryClientProvider client={queryClient}>
          <TRPCProvider trpcClient={trpcClient} queryClient={queryClient}>
            <Frame>{children}</Frame>
          </TRPCProvider>
        </QueryClientProvider>
      </NuqsAdapter>
    </Suspense>
  );
}

function Frame({ children }: { children: ReactNode }): ReactNode {
  const query = usePolling();
  const { data, error } = query;
  const connection = error ? (findOutage(error)?.kind ?? "lost") : ("live" as const);
  const pulse = useMemo(() => data && { ...data, connection }, [data, connection]);
  if (!pulse) return <Loaded query={query}>{() => null}</Loaded>;
  return (
    <PulseContext value={pulse}>
      <Header />
      <main id="main" className="mx-auto grid max-w-[112rem] grid-cols-1 gap-4 p-3 sm:p-5">
        {children}
      </main>
    </PulseContext>
  );
}
