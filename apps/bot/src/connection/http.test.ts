import { once } from "node:events";
import net from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { GameClient } from "@slalom/protocol";
import { serve } from "@slalom/testing/http";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { makeBotFetch, makeFetch } from "./http";

afterEach(() => vi.unstubAllEnvs());

/** Sends all later calls through this proxy or, given none, straight to the server. */
function useProxy(address = "") {
  for (const name of ["http_proxy", "https_proxy"]) vi.stubEnv(name, address);
  vi.stubEnv("no_proxy", address ? "none.example" : "*");
}

const makeClient = (server) => new GameClient({ server, token: "s3cr3t", fetch: makeBotFetch(server) });
const readLogin = (header) => header && Buffer.from(header.replace("Basic ", ""), "base64").toString();

/** A proxy that answers every request and every CONNECT with 407. */
async function serveRefusingProxy() {
  const seen = [];
  const note = ({ headers }) => seen.push([readLogin(headers["proxy-authorization"]), headers["user-agent"]]);
  const proxy = await serve((request, response) => note(request) && response.writeHead(407).end());
  proxy.on("connect", (request, socket) => note(request) && socket.end("HTTP/1.1 407 No\r\n\r\n"));
  return { seen, host: new URL(proxy.url).host };
}

test("a connection to the server or a proxy outlasts Node's 4 s, and has long enough to connect", async () => {
  const connect = vi.spyOn(net, "connect");
  onTestFinished(() => connect.mockRestore());
  const server = await serve(({ socket }, response) => response.end(`${socket.remotePort}`), { keepAliveTimeout: 0 });
  const routes = [
    ["", server.url],
    [server.url, "http://game.example"],
  ];
  await Promise.all(
    routes.map(async ([proxy, address]) => {
      useProxy(proxy);
      const fetch = makeBotFetch(address);
      const findPort = async (route) => (await fetch(`${address}/api/${route}/t`, {})).text();
      const first = await findPort("state");
      await sleep(5000);
      expect(await findPort("history")).not.toBe(first);
      expect(await findPort("state")).toBe(first);
    }),
  );
  for (const [options] of connect.mock.calls)
    expect(options.autoSelectFamilyAttemptTimeout).toBeGreaterThanOrEqual(1000);
});

test.each(["a TLS handshake", "a proxy's answer"])(
  "a call's limit covers %s that never comes, and the next call connects anew",
  async (what) => {
    const sockets = [];
    const silent = net.createServer((socket) => sockets.push(socket.resume())).listen(0, "127.0.0.1");
    await once(silent, "listening");
    onTestFinished(() => {
      silent.close();
      for (const socket of sockets) socket.destroy();
    });
    const host = `127.0.0.1:${silent.address().port}`;
    useProxy(what.includes("proxy") ? host : "");
    const client = Object.assign(makeClient(`https://${host}`), { interval: 0 });

    for (const count of [1, 2]) {
      await expect(client.state({ timeout: 30 })).rejects.toMatchObject({ code: "timeout" });
      await expect.poll(() => sockets.length).toBe(count);
    }
    // The calls ended by their own limit, with undici still waiting.
    expect(sockets.map(({ closed }) => closed)).toEqual([false, false]);
  },
);

test("a request names Slalom, and carries the login of its address", async () => {
  useProxy();
  const { url } = await serve(({ headers, url }, response) =>
    response.end(`${headers["user-agent"]} ${readLogin(headers.authorization)} ${url}`),
  );
  const address = `${url.replace("//", "//us:p%40ss@")}/hook?wait=1`;
  expect(await (await makeFetch(address)(address, {})).text()).toMatch(/^slalom\/[\d.]+ us:p@ss \/hook\?wait=1$/);
});

test.each([
  ["us:50%off", "us:50%off"],
  ["us:", "us:"],
  ["us", "us:"],
  [":key", ":key"],
  ["me%40corp:a%3Ab%25", "me@corp:a:b%"],
  ["CORP\\me:p@ss#/?:é", "CORP\\me:p@ss#/?:é"],
])("the proxy login %s is sent as %s, and its refusal is named", async (written, sent) => {
  const { seen, host } = await serveRefusingProxy();
  useProxy(`http://${written}@${host}`);
  for (const server of ["http://game.example", "https://game.example"]) {
    await expect(makeClient(server).state()).rejects.toMatchObject({
      message: `state failed: the proxy at ${host} answered 407: it refused the user name or the password`,
    });
  }
  expect(seen).toEqual(Array(2).fill([sent, expect.stringMatching(/^slalom\//)]));
});

test("a proxy that wants a login is named, with the way to give one", async () => {
  const { seen, host } = await serveRefusingProxy();
  useProxy(host);
  await expect(makeClient("https://game.example").state()).rejects.toThrow(/407: it needs a login, as in http:..USER/);
  expect(seen[0][0]).toBeUndefined();
});

test.each(["localhost", "127.0.0.1"])(
  "an HTTPS proxy at %s is not asked for the server's certificate",
  async (host) => {
    let hello = "";
    const proxy = net.createServer((socket) =>
      socket.once("data", (bytes) => {
        hello = bytes.toString("latin1");
        socket.destroy();
      }),
    );
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => proxy.close());
    useProxy(`https://${host}:${proxy.address().port}`);
    await expect(makeClient("http://game.example").state({ timeout: 60_000 })).rejects.toThrow("through the proxy");
    expect(hello).toContain(host === "localhost" ? host : "http/1.1");
    expect(hello).not.toContain("game.example");
  },
);
