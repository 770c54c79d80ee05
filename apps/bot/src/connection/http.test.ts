import net from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { serve } from "@slalom/testing/http";
import { expect, onTestFinished, test, vi } from "vitest";
import { makeBotFetch } from "./http";
import { proxyFor } from "./proxy";

test("a connection outlasts Node's 4 s where the server names no time, and has long enough to connect", async () => {
  vi.stubEnv("no_proxy", "*");
  const connect = vi.spyOn(net, "connect");
  onTestFinished(() => vi.unstubAllEnvs() && connect.mockRestore());
  const server = await serve(({ socket }, response) => response.end(`${socket.remotePort}`), { keepAliveTimeout: 0 });
  const fetch = makeBotFetch(server.url);
  const portOf = async (route) => (await fetch(`${server.url}/api/${route}/t`, {})).text();

  const first = await portOf("state");
  await sleep(5000);
  expect(await portOf("history")).not.toBe(first);
  expect(await portOf("state")).toBe(first);
  expect(connect.mock.calls[0][0].autoSelectFamilyAttemptTimeout).toBeGreaterThanOrEqual(1000);
});

const PROXY = "http://proxy.example:3128/";
test.each([
  ["http://a.example", { HTTP_PROXY: PROXY }, PROXY],
  ["https://a.example", { HTTP_PROXY: PROXY }, undefined],
  ["https://a.example", { HTTPS_PROXY: "other.example:1", https_proxy: PROXY }, PROXY],
  ["https://a.example", { ALL_PROXY: "proxy.example" }, "http://proxy.example:1080/"],
  ["http://b.a.example", { http_proxy: PROXY, NO_PROXY: "x, .A.example" }, undefined],
  ["http://ba.example", { http_proxy: PROXY, NO_PROXY: "a.example" }, PROXY],
  ["http://a.example", { http_proxy: PROXY, no_proxy: "*" }, undefined],
  ["http://192.0.2.7", { http_proxy: PROXY, no_proxy: "192.0.2.0/24" }, undefined],
  ["http://192.0.2.7", { http_proxy: PROXY, no_proxy: "2.7" }, PROXY],
  ["http://[::1]:80", { http_proxy: PROXY, no_proxy: "::1" }, undefined],
])("%s with %j goes through %s", (address, env, proxy) => {
  expect(proxyFor(address, env)?.href).toBe(proxy);
});

test("a proxy of another kind is refused, without repeating its password", () => {
  expect(() => proxyFor("http://a.example", { ALL_PROXY: "socks5://u:hush@proxy.example" })).toThrow(
    /^ALL_PROXY must be an HTTP or HTTPS proxy, such as http:..host:3128$/,
  );
});
