/** The pages' one connection to the dashboard's server, and their one cache of its answers. */
import type { AppRouter } from "@slalom/api";
import { notifyManager, QueryClient, type TimeoutProvider, timeoutManager } from "@tanstack/react-query";
import { createTRPCClient, httpLink, httpSubscriptionLink, splitLink } from "@trpc/client";
import type { inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import { createTRPCOptionsProxy } from "@trpc/tanstack-react-query";
import superjson from "superjson";
import * as workerTimers from "worker-timers";
import { callServer, findCode } from "./failures";

export type Inputs = inferRouterInputs<AppRouter>;
export type Outputs = inferRouterOutputs<AppRouter>;
export type Contest = Outputs["contests"]["all"][number];
export type Overview = Outputs["contests"]["overview"];
export type GameSummary = Overview["recent"][number];
export type StoredGame = Outputs["games"]["byId"];
export type Submission = StoredGame["submissions"][number];
export type Run = Outputs["runs"]["all"][number];

const API = { url: "/api/trpc", transformer: superjson };
const RETRY_MS = 1000;

// A browser slows the timers of a hidden tab, down to one a minute. It leaves a worker's timers alone.
if (typeof window !== "undefined") timeoutManager.setTimeoutProvider(workerTimers as TimeoutProvider<number>);
notifyManager.setScheduler(queueMicrotask);

export const queryClient = new QueryClient({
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

export const client = createTRPCClient<AppRouter>({
  links: [
    splitLink({
      condition: ({ type }) => type === "subscription",
      true: httpSubscriptionLink(API),
      false: httpLink({ ...API, fetch: callServer }),
    }),
  ],
});

export const trpc = createTRPCOptionsProxy<AppRouter>({ client, queryClient });
