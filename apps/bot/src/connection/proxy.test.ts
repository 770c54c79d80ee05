import { expect, test } from "vitest";
import { findProxy } from "./proxy";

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
  expect(findProxy(address, env)?.href).toBe(proxy);
});

test("a proxy of another kind is refused, without repeating its password", () => {
  expect(() => findProxy("http://a.example", { ALL_PROXY: "socks5://u:hush@proxy.example" })).toThrow(
    /^ALL_PROXY must be an HTTP or HTTPS proxy, such as http:..host:3128$/,
  );
});
