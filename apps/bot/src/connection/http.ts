/**
 * HTTP for a bot that runs for days. Node 20's `fetch` ignores proxies, refuses some ports, drops idle connections after
 * 4 s, and costs tens of megabytes.
 */
import dns from "node:dns";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { connect, isIP, type Socket } from "node:net";
import { unescape as unescapeText } from "node:querystring";
import { urlToHttpOptions } from "node:url";
import { promisify } from "node:util";
import type { ClientOptions } from "@slalom/protocol";
import { HttpsProxyAgent } from "hpagent";
import { version } from "../../package.json";
import { findProxy } from "./proxy";

/** Some services, such as Discord, may refuse a request without this header. */
const USER_AGENT = { "user-agent": `slalom/${version}` };
/** An idle connection lasts longer than a game, and less than nginx's 75 s. A server that names a shorter time is obeyed. */
const KEEP_ALIVE = { keepAlive: true, timeout: 60_000 };
const CONNECT_MS = 10_000;
const WITHOUT_BODY = [204, 205, 304];
const PROXY_LOGIN_REQUIRED = 407;

/** A `fetch` for one host, with a pool of connections. It sends a login in the address, and follows no redirect. */
export function makeFetch(address: string): NonNullable<ClientOptions["fetch"]> {
  const proxy = findProxy(address, process.env);
  // Like curl, this tunnels only HTTPS, since many proxies tunnel only to port 443.
  const relay = /^https:/i.test(address) ? undefined : proxy;
  const agent = proxy && !relay ? makeTunnel(proxy) : makeAgent(relay ?? new URL(address));
  return async (text, init) => {
    const url = new URL(text);
    const headers = { ...USER_AGENT, ...makeLogin("authorization", url), ...init.headers, host: url.host };
    const signal = init.signal ?? undefined;
    const request = http.request({
      ...locate(relay ?? url),
      path: (relay ? url.origin : "") + url.pathname + url.search,
      headers: { ...headers, ...(relay && makeLogin("proxy-authorization", relay)) } as Record<string, string>,
      method: init.method,
      agent,
      signal,
    });
    request.on("error", () => {}).end(init.body);
    const [reply] = (await once(request, "response", { signal }).catch(({ code, message }: NodeJS.ErrnoException) => {
      throw makeFailure(signal?.aborted ? "ETIMEDOUT" : code, proxy, Number(/^Bad response: (\d+)/.exec(message)?.[1]));
    })) as [http.IncomingMessage];
    const { statusCode: status = 0 } = reply.on("error", () => {});
    const isRefused = proxy && status === PROXY_LOGIN_REQUIRED;
    if (isRefused || WITHOUT_BODY.includes(status)) reply.resume();
    if (isRefused) throw makeFailure(undefined, proxy, status);
    // Node's `Response` takes any async iterable as its body.
    const body = WITHOUT_BODY.includes(status) ? null : (reply as unknown as ReadableStream);
    return new Response(body, { status, headers: reply.headers as Record<string, string> });
  };
}

/** The certificate must have the name of the host that we connect to, which for a proxy is not that in the Host header. */
function locate(url: URL): https.RequestOptions {
  const { protocol, hostname, port } = urlToHttpOptions(new URL(url.origin));
  return { protocol, hostname, port, servername: isIP(hostname ?? "") ? "" : (hostname ?? "") };
}

function makeAgent({ protocol }: URL): http.Agent {
  const secure = protocol === "https:" ? new https.Agent(KEEP_ALIVE) : undefined;
  const agent = secure ?? new http.Agent(KEEP_ALIVE);
  const startTls = secure?.createConnection.bind(secure);
  agent.createConnection = (options, done) => {
    connectToNearest(options.host ?? "", Number(options.port)).then(
      (socket) => done?.(null, startTls?.({ ...options, socket } as https.RequestOptions) ?? socket),
      (error) => done?.(error, undefined as never),
    );
    return undefined;
  };
  return agent;
}

/**
 * Tries all of a host's addresses at once, and keeps the first that answers. Node tries them in turn, so a dead IPv6 route
 * either outlasts a call's limit or, with a short time for each, a slow link never connects.
 */
async function connectToNearest(host: string, port: number): Promise<Socket> {
  const addresses = await promisify(dns.lookup)(host, { all: true });
  const sockets = addresses.map(({ address }) => connect({ host: address, port, noDelay: true }));
  const signal = AbortSignal.timeout(CONNECT_MS);
  let nearest: Socket | undefined;
  try {
    nearest = await Promise.any(sockets.map((socket) => once(socket, "connect", { signal }).then(() => socket)));
    return nearest;
  } catch (error) {
    throw signal.aborted ? { code: "ETIMEDOUT" } : (error as AggregateError).errors.at(-1);
  } finally {
    for (const socket of sockets) if (socket !== nearest) socket.destroy();
  }
}

function makeTunnel(proxy: URL): http.Agent {
  const headers = { ...USER_AGENT, ...makeLogin("proxy-authorization", proxy) };
  const proxyRequestOptions = { hostname: locate(proxy).hostname, headers };
  return new HttpsProxyAgent({ ...KEEP_ALIVE, proxy: proxy.origin, proxyRequestOptions });
}

/** The header for a URL's login, if it has one. As in curl, a `%` that starts no escape stands for itself. */
function makeLogin(header: string, { username, password }: URL): Record<string, string> {
  if (username === "" && password === "") return {};
  return { [header]: `Basic ${Buffer.from(unescapeText(`${username}:${password}`)).toString("base64")}` };
}

/** In the form of `fetch`'s own errors. The original message is left out, because it might hold the URL with its secret. */
function makeFailure(code: string | undefined, proxy: URL | undefined, status: number): Error {
  const cause = !proxy ? code : status ? describeRefusal(proxy, status) : `${code}, through the proxy at ${proxy.host}`;
  return new Error("fetch failed", { cause: { code: cause } });
}

function describeRefusal(proxy: URL, status: number): string {
  const answer = `the proxy at ${proxy.host} answered ${status}`;
  if (status !== PROXY_LOGIN_REQUIRED) return answer;
  return proxy.username || proxy.password
    ? `${answer}: it refused the user name or the password`
    : `${answer}: it needs a login, as in http://USER:PASSWORD@${proxy.host}`;
}
