"use client";

import type { AppRouter, Versions } from "@slalom/api";
import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createTRPCClient, httpLink, httpSubscriptionLink, splitLink, TRPCClientError } from "@trpc/client";
import { NuqsAdapter } from "nuqs/adapters/next/app";
import { type ReactNode, useState } from "react";
import superjson from "superjson";
import { type Contest, TRPCProvider } from "~/lib/api";
import { FirstContests } from "~/lib/use-contest";
import { API } from "./change-stream";
import { LiveUpdates } from "./live-updates";

interface ProvidersProps {
  readonly contests: Contest[] | undefined;
  readonly versions: Versions | null;
  readonly children: ReactNode;
}

export function Providers({ contests, versions, children }: ProvidersProps): ReactNode {
  const [queryClient] = useState(
    () =>
      new QueryClient({
        defaultOptions: {
          queries: {
            // Data goes stale only when the server says that it has changed.
            staleTime: Infinity,
            // The dashboard may well be on this machine, and reachable with no network.
            networkMode: "always",
            queryKeyHashFn: superjson.stringify,
            retry: (failures, error) => failures < 1 && !(error instanceof TRPCClientError && error.data),
          },
          mutations: { networkMode: "always" },
        },
      }),
  );
  const [isRefused, setIsRefused] = useState(false);
  const fetchAsLoggedIn = async (url: RequestInfo | URL, init?: RequestInit): Promise<Response> => {
    const response = await fetch(url, init);
    setIsRefused(response.status === 401);
    if (response.status === 401) throw new Error("You are logged out.");
    return response;
  };
  const [trpcClient] = useState(() =>
    createTRPCClient<AppRouter>({
      links: [
        splitLink({
          condition: ({ type }) => type === "subscription",
          true: httpSubscriptionLink(API),
          false: httpLink({ ...API, fetch: fetchAsLoggedIn }),
        }),
      ],
    }),
  );
  return (
    <NuqsAdapter>
      <QueryClientProvider client={queryClient}>
        <TRPCProvider trpcClient={trpcClient} queryClient={queryClient}>
          <FirstContests value={contests}>
            <LiveUpdates isRefused={isRefused} firstVersions={versions}>
              {children}
            </LiveUpdates>
          </FirstContests>
        </TRPCProvider>
      </QueryClientProvider>
    </NuqsAdapter>
  );
}
