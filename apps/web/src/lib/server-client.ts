import type { AppRouter } from "@slalom/api";
import { API_ADDRESS_HEADER } from "@slalom/api/address";
import { createTRPCClient, httpLink, type TRPCClient } from "@trpc/client";
import { headers } from "next/headers";
import superjson from "superjson";

/** Calls the routers from a page that is being rendered on the server, with the visitor's own login. */
export async function makeServerClient(): Promise<TRPCClient<AppRouter>> {
  const request = await headers();
  const link = httpLink({
    url: `${request.get(API_ADDRESS_HEADER)}/api/trpc`,
    headers: { cookie: request.get("cookie") ?? "" },
    transformer: superjson,
  });
  return createTRPCClient<AppRouter>({ links: [link] });
}
