/**
 * HTTP for a bot that runs for days. Node 20's `fetch` ignores proxies, refuses some ports, drops idle connections after
 * 4 s, and gives each address of a host only 250 ms to connect.
 */
import { Readable } from "node:stream";
import type { ClientOptions } from "@slalom/protocol";
import { Agent, type Dispatcher, ProxyAgent, request } from "undici";
import { proxyFor } from "./proxy";

export type Fetch = NonNullable<ClientOptions["fetch"]>;

/** Longer than a game, and under nginx's 75 s. A server that names a shorter time is obeyed. */
const KEEP_ALIVE_MS = 60_000;
/** For each address of a host but the last. Over any round trip on Earth, yet a dead IPv6 route costs only one call. */
const CONNECT_ATTEMPT_MS = 1500;
const WITHOUT_BODY = [204, 205, 304];

/** The calls that a game depends on get connections of their own, so that background calls never hold the warm one. */
export function makeBotFetch(server: string): Fetch {
  const [timed, background] = [makeFetch(server), makeFetch(server)];
  return (url, init) =>
    (/^\/api\/(state|optional|plan)\//.test(url.slice(server.length)) ? timed : background)(url, init);
}

/** A `fetch` for one host, with a pool of connections. It follows no redirect. */
export function makeFetch(address: string): Fetch {
  const proxy = proxyFor(address, process.env);
  const dispatcher = makeDispatcher(proxy);
  return async (url, { method = "GET", headers, body, signal }) => {
    const options = { method, headers: headers as Record<string, string>, body: body as string, signal, dispatcher };
    const reply = await request(url, options).catch(({ code }: { code?: string }) => {
      // In the form of `fetch`'s own errors, but with no message, which might hold the URL.
      throw new Error("fetch failed", {
        cause: { code: proxy ? `${code}, through the proxy at ${proxy.host}` : code },
      });
    });
    // A body that nobody reads ends in an error when its call is aborted.
    reply.body.on("error", () => {});
    const stream = WITHOUT_BODY.includes(reply.statusCode) ? null : (Readable.toWeb(reply.body) as ReadableStream);
    const fields = Object.entries(reply.headers).map(([name, value]): [string, string] => [name, String(value)]);
    return new Response(stream, { status: reply.statusCode, headers: fields });
  };
}

function makeDispatcher(proxy: URL | undefined): Dispatcher {
  const connect = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: CONNECT_ATTEMPT_MS };
  const options = { keepAliveTimeout: KEEP_ALIVE_MS };
  // Like curl, it tunnels only HTTPS. Many proxies allow CONNECT to no other port than 443.
  return proxy
    ? new ProxyAgent({
        ...options,
        uri: proxy.href,
        proxyTunnel: false,
        proxyTls: connect as ProxyAgent.Options["proxyTls"],
      })
    : new Agent({ ...options, connect });
}
