/**
 * HTTP for a bot that runs for days. Node 20's `fetch` ignores proxies, refuses some ports, drops idle connections after
 * 4 s, and gives each address of a host only 250 ms to connect.
 */
import { Readable } from "node:stream";
import type { ClientOptions } from "@slalom/protocol";
import { Agent, buildConnector, type Dispatcher, Pool, ProxyAgent } from "undici";
import { version } from "../../package.json";
import { findProxy } from "./proxy";

export type Fetch = NonNullable<ClientOptions["fetch"]>;

type HeaderFields = Record<string, string>;
type Call = Pick<Dispatcher.RequestOptions, "method" | "body" | "signal"> & { headers: HeaderFields };
type Send = (url: URL, call: Call) => Promise<Dispatcher.ResponseData>;

/** Some services, such as Discord, may refuse a request without this header. */
const USER_AGENT = { "user-agent": `slalom/${version}` };
/** Longer than a game, and under nginx's 75 s. A server that names a shorter time is obeyed. */
const KEEP_ALIVE_MS = 60_000;
/** The time to connect to one address of a host, before the next is tried. A dead IPv6 route then costs only one call. */
const CONNECT_ATTEMPT_MS = 1500;
/** A stalled step of connecting is given up after this long. A call with a shorter limit fails at that limit. */
const CONNECT_MS = 10_000;
const CONNECT = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: CONNECT_ATTEMPT_MS, timeout: CONNECT_MS };
const WITHOUT_BODY = [204, 205, 304];
const PROXY_LOGIN_REQUIRED = 407;

/** The calls that a game depends on get connections of their own, so that background calls never hold the warm one. */
export function makeBotFetch(server: string): Fetch {
  const timed = makeFetch(server);
  const background = makeFetch(server);
  return (url, init) =>
    (/^\/api\/(state|optional|plan)\//.test(url.slice(server.length)) ? timed : background)(url, init);
}

/** A `fetch` for one host, with a pool of connections. It sends a login in the address, and follows no redirect. */
export function makeFetch(address: string): Fetch {
  const proxy = findProxy(address, process.env);
  const send = !proxy ? sendDirectly() : /^https:/i.test(address) ? sendThroughTunnel(proxy) : sendToProxy(proxy);
  return async (text, { method = "GET", headers, body, signal }) => {
    const url = new URL(text);
    const allHeaders = { ...USER_AGENT, ...makeLogin("authorization", url), ...(headers as HeaderFields) };
    const sending = send(url, { method, headers: allHeaders, body: body as string, signal });
    const reply = await raceWithSignal(sending, signal).catch((error) => {
      throw makeFailure(describeFailure(error, proxy));
    });
    // A body that nobody reads ends in an error when its call is aborted.
    reply.body.on("error", () => {});
    if (proxy && reply.statusCode === PROXY_LOGIN_REQUIRED) {
      reply.body.destroy();
      throw makeFailure(describeRefusal(proxy, PROXY_LOGIN_REQUIRED));
    }
    const stream = WITHOUT_BODY.includes(reply.statusCode) ? null : (Readable.toWeb(reply.body) as ReadableStream);
    const fields = Object.entries(reply.headers).map(([name, value]): [string, string] => [name, String(value)]);
    return new Response(stream, { status: reply.statusCode, headers: fields });
  };
}

function sendWith(dispatcher: Dispatcher): Send {
  return (url, call) => dispatcher.request({ ...call, origin: url.origin, path: url.pathname + url.search });
}

function sendDirectly(): Send {
  return sendWith(new Agent({ keepAliveTimeout: KEEP_ALIVE_MS, connect: CONNECT }));
}

function sendThroughTunnel(proxy: URL): Send {
  return sendWith(
    new ProxyAgent({
      uri: proxy.origin,
      headers: { ...USER_AGENT, ...makeLogin("proxy-authorization", proxy) },
      keepAliveTimeout: KEEP_ALIVE_MS,
      proxyTls: CONNECT as ProxyAgent.Options["proxyTls"],
      clientFactory: (origin, options) => new Pool(origin, { ...options, headersTimeout: CONNECT_MS }),
    }),
  );
}

/**
 * Like curl, this sends plain HTTP to the proxy as ordinary requests, since many proxies tunnel only to port 443. ProxyAgent
 * can do that too, but it then drops idle connections after 4 s.
 */
function sendToProxy(proxy: URL): Send {
  const connect = buildConnector(CONNECT);
  const pool = new Pool(proxy.origin, {
    keepAliveTimeout: KEEP_ALIVE_MS,
    // An HTTPS proxy's certificate has the proxy's name, where undici would expect the name in the Host header.
    connect: (options, callback) => connect({ ...options, servername: undefined }, callback),
  });
  return (url, call) =>
    pool.request({
      ...call,
      path: url.origin + url.pathname + url.search,
      headers: { ...call.headers, host: url.host, ...makeLogin("proxy-authorization", proxy) },
    });
}

/** The header for a URL's login, if it has one. As in curl, a `%` that starts no escape stands for itself. */
function makeLogin(header: string, { username, password }: URL): HeaderFields {
  if (username === "" && password === "") return {};
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return { [header]: `Basic ${btoa(bytes)}` };
}

/** undici acts on a signal only once it has connected. It never sends a request whose signal has aborted by then. */
function raceWithSignal<T>(work: Promise<T>, signal: AbortSignal | null | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject({ code: "ETIMEDOUT" });
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

/** In the form of `fetch`'s own errors. The original message is left out, because it might hold the URL with its secret. */
function makeFailure(code: string | undefined): Error {
  return new Error("fetch failed", { cause: { code } });
}

function describeFailure({ code, message }: { code?: string; message?: string }, proxy?: URL): string | undefined {
  if (!proxy) return code;
  const status = /^Proxy response \((\d+)\)/.exec(message ?? "")?.[1];
  return status ? describeRefusal(proxy, Number(status)) : `${code}, through the proxy at ${proxy.host}`;
}

function describeRefusal(proxy: URL, status: number): string {
  const answer = `the proxy at ${proxy.host} answered ${status}`;
  if (status !== PROXY_LOGIN_REQUIRED) return answer;
  return proxy.username || proxy.password
    ? `${answer}: it refused the user name or the password`
    : `${answer}: it needs a login, as in http://USER:PASSWORD@${proxy.host}`;
}
