import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import type { Handler } from "./context";
import { Dropped } from "./faults";

/** Longer than a game, so that a client's connections last from one call on a route to the next. */
const KEEP_ALIVE_MS = 65_000;

export type Listener = { readonly port: number; close(): Promise<void> };

/**
 * Serves `handle` over HTTP. Port 0 takes a free one. It swaps the global `Request` and `Response` for Hono's light ones,
 * which spare each call its web streams.
 */
export async function listen(handle: Handler, port: number, host = "127.0.0.1"): Promise<Listener> {
  const listener = getRequestListener(async (request, { outgoing }) => {
    try {
      return await handle(request);
    } catch (error) {
      if (!(error instanceof Dropped)) throw error;
      const body = error.partialBody;
      if (body === undefined) outgoing.socket?.destroy();
      else outgoing.socket?.end(`HTTP/1.1 200 OK\r\ncontent-length: ${Buffer.byteLength(body) + 1}\r\n\r\n${body}`);
      return RESPONSE_ALREADY_SENT;
    }
  });
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, listener).listen(port, host);
  await once(server, "listening");
  return {
    port: (server.address() as AddressInfo).port,
    close: async () => {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}
