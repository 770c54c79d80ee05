import type { MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";

/**
 * Hono's limit, made to work for a body that comes in chunks, as a proxy may send it. Hono copies such a request with the
 * global `Request`, which Next needs left alone, and which cannot copy the Node adapter's light one.
 */
export function limitBody(options: Parameters<typeof bodyLimit>[0]): MiddlewareHandler {
  const limit = bodyLimit(options);
  return (c, next) => {
    const { url, method, headers, body, signal } = c.req.raw;
    const init = { method, headers, body, signal, duplex: "half" } as const;
    if (body) c.req.raw = new Request(url, init);
    return limit(c, next);
  };
}
