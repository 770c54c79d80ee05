import dns from "node:dns";
import { once } from "node:events";
import net from "node:net";
import { networkInterfaces } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { GameClient } from "@slalom/protocol";
import { withScope } from "@slalom/runtime";
import { serve } from "@slalom/testing/http";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { makeFetch } from "./http";

afterEach(() => vi.unstubAllEnvs());

/** Sends all later calls through this proxy or, given none, straight to the server. */
function useProxy(address = "") {
  for (const name of ["http_proxy", "https_proxy"]) vi.stubEnv(name, address);
  vi.stubEnv("no_proxy", address ? "none.example" : "*");
}

const makeClient = (server) => new GameClient({ server, token: "s3cr3t", fetch: makeFetch(server) });
const readLogin = (header) => header && Buffer.from(header.replace("Basic ", ""), "base64").toString();

/** A proxy that answers every request and every CONNECT with 407. */
async function serveRefusingProxy() {
  const seen = [];
  const note = ({ headers }) => seen.push([readLogin(headers["proxy-authorization"]), headers["user-agent"]]);
  const proxy = await serve((request, response) => note(request) && response.writeHead(407).end());
  proxy.on("connect", (request, socket) => note(request) && socket.end("HTTP/1.1 407 No\r\n\r\n"));
  return { seen, host: new URL(proxy.url).host };
}

test.each(["the server", "a proxy"])("a connection to %s is kept for a minute", async (to) => {
  const connect = vi.spyOn(net.Socket.prototype, "connect");
  onTestFinished(() => connect.mockRestore());
  const server = await serve(({ socket }, response) => response.end(`${socket.remotePort}`), { keepAliveTimeout: 0 });
  useProxy(to === "a proxy" ? server.url : "");
  const address = to === "a proxy" ? "http://game.example" : server.url;
  const fetch = makeFetch(address);
  const findPort = async (route) => {
    const port = await withScope(undefined, async (signal) =>
      (await fetch(`${address}/api/${route}/t`, { signal })).text(),
    );
    return nextTurn(port);
  };
  const first = await findPort("state");
  expect(await findPort("plan")).toBe(first);
  expect(connect.mock.contexts.map(({ timeout }) => timeout)).toEqual([60_000]);
});

test("a reply that is too long, or is cut short, fails its own call alone", async () => {
  useProxy();
  const replies = [
    (response) => response.end(" ".repeat(8 << 20)),
    (response) => response.writeHead(200, { "content-length": 99 }).write("{", () => response.destroy()),
    (response) => response.end('{"status":true}'),
  ];
  const { url } = await serve((_, response) => replies.shift()(response));
  const client = Object.assign(makeClient(url), { interval: 0 });
  const call = () => client.optional(1, { x: "2", y: "0" }, { timeout: 60_000 });
  await expect(call()).rejects.toMatchObject({ code: "bad-reply" });
  await expect(call()).rejects.toMatchObject({ code: "network" });
  expect((await call()).body).toEqual({ status: true });
});

/** A listener that never accepts. Once its queue is full, the system drops each attempt to connect, as a dead route does. */
async function deafen(host, port) {
  const worker = new Worker(
    `const { parentPort, workerData } = require("node:worker_threads");
    require("node:net").createServer().listen({ ...workerData, backlog: 1 }, () => {
      parentPort.postMessage("listening");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    });`,
    { eval: true, workerData: { host, port } },
  );
  await once(worker, "message");
  const queued = [0, 1].map(() => net.connect(port, host).on("error", () => {}));
  await Promise.all(queued.map((socket) => once(socket, "connect")));
  onTestFinished(() => Promise.all([worker.terminate(), ...queued.map((socket) => socket.destroy())]));
}

const hasIpv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === "::1");

test.skipIf(!hasIpv6 || process.platform !== "linux")("a dead IPv6 route is not waited for at all", async () => {
  useProxy();
  const { port } = (await serve((_, response) => response.end("reached"))).address();
  await deafen("::1", port);
  const addresses = [
    { address: "::1", family: 6 },
    { address: "127.0.0.1", family: 4 },
  ];
  const lookup = vi.spyOn(dns, "lookup").mockImplementation((_, __, done) => done(null, addresses));
  const connect = vi.spyOn(net.Socket.prototype, "connect");
  onTestFinished(() => [lookup, connect].map((spy) => spy.mockRestore()));

  const address = `http://localhost:${port}`;
  const replying = makeFetch(address)(address, {});
  await nextTurn();
  expect(connect.mock.calls.map(([[{ host }]]) => host)).toEqual(["::1", "127.0.0.1"]);
  expect(await (await replying).text()).toBe("reached");
  expect(connect.mock.contexts.map(({ destroyed }) => destroyed)).toEqual([true, false]);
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
  },
);

test("a redirect's new address is named without the token, and is not followed", async () => {
  useProxy();
  const calls = [];
  const moved = await serve((request, response) => response.end(`${calls.push(request.url)}`));
  const old = await serve(({ url }, response) =>
    response.writeHead(301, { location: `${moved.url}/moved${url}` }).end(),
  );
  const { message } = await makeClient(old.url)
    .state({ timeout: 60_000 })
    .catch((error) => error);
  expect(message).toContain(`answered 301, a redirect to ${moved.url}/moved: `);
  expect([message.includes("s3cr3t"), calls]).toEqual([false, []]);
});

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
    expect(hello).toContain(host === "localhost" ? host : "\x16\x03");
    expect(hello).not.toContain("game.example");
  },
);
