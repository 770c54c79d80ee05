"use client";

import { QueryClientProvider, useQuery } from "@tanstack/react-query";
import { NuqsAdapter } from "nuqs/adapters/next/app";
import { type ReactNode, Suspense, useMemo } from "react";
import { queryClient } from "~/lib/api";
import { findOutage } from "~/lib/failures";
import { POLL, PulseContext } from "~/lib/pulse";
import { Failed, Loading } from "../states";
import { Header } from "./header";

/** What surrounds every page. The built HTML has no data, so all of this is rendered in the browser. */
export function Shell({ children }: { children: ReactNode }): ReactNode {
  return (
    <Suspense>
      <NuqsAdapter>
        <QueryClientProvider client={queryClient}>
          <Frame>{children}</Frame>
        </QueryClientProvider>
      </NuqsAdapter>
    </Suspense>
  );
}

function Frame({ children }: { children: ReactNode }): ReactNode {
  const { data, error, refetch } = useQuery(POLL);
  const connection = error ? (findOutage(error)?.kind ?? "lost") : ("live" as const);
  const pulse = useMemo(() => data && { ...data, connection }, [data, connection]);
  if (!pulse) return error ? <Failed message={error.message} onRetry={() => refetch()} /> : <Loading />;
  return (
    <PulseContext value={pulse}>
      <Header />
      <main id="main" className="mx-auto grid max-w-[112rem] grid-cols-1 gap-4 p-3 sm:p-5">
        {children}
      </main>
    </PulseContext>
  );
}
