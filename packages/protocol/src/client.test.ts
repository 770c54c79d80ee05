import { once } from "node:events";
import { createServer } from "node:http";
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import exchanges from "../../../fixtures/exchanges.json";
import { formatComputed, GameClient, isDecimal, normaliseServer, REPLIES } from ".";

const TOKEN = "s3cret/t0ken";
const HISTORY = JSON.stringify({ history: [] });

/** A clock that jumps when it is slept on, and never ends a call's timeout. */
function jumpingClock() {
  const clock = {
    time: 0,
    now: () => clock.time,
    wall: () => 0,
    async sleepUntil(time, signal) {
      if (signal) await once(signal, "abort");
      else clock.time = Math.max(clock.time, time);
    },
  };
  return clock;
}

async function serve(handler, options) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return new GameClient({ server: `http://127.0.0.1:${server.address().port}/api/`, token: TOKEN, ...options });
}

test("calls on one route go one at a time, a second apart, and other routes do not wait", async () => {
  const paths = [];
  const client = await serve(
    (request, response) =>
      paths.push(request.url) && response.end(request.url.includes("history") ? HISTORY : '{"status":true}'),
    { clock: jumpingClock() },
  );
  const replies = await Promise.all([client.history(), client.history(), client.history()]);
  expect(replies.map(({ sentAt }) => sentAt)).toEqual([0, 1000, 2000]);
  expect((await client.optional(3, { x: "1", y: "2" })).sentAt).toBe(2000);
  expect(paths.at(-1)).toBe("/api/optional/s3cret%2Ft0ken/3");
});

test.each([
  ["7", 7000],
  ["Thu, 01 Jan 2026 00:00:09 GMT", 9000],
  ["soon", 1000],
  ["999999", 60_000],
])("Retry-After: %s pauses the route for %i ms", async (header, pause) => {
  const headers = { "retry-after": header, date: "Thu, 01 Jan 2026 00:00:00 GMT" };
  const client = await serve((_, response) => response.writeHead(429, headers).end(), { clock: jumpingClock() });
  await expect(client.history()).rejects.toMatchObject({ code: "rate-limited" });
  expect(client.readyAt("history")).toBe(pause);
});

test.each([
  ["server", "answered 502", (request, response) => response.writeHead(502).end(`<p>${request.url} ${TOKEN}</p>`)],
  ["rejected", "answered 400", (_, response) => response.writeHead(400).end(JSON.stringify({ detail: TOKEN }))],
  ["rejected", "answered 307", (request, response) => response.writeHead(307, { location: request.url }).end()],
  ["invalid-token", "invalid token", (_, response) => response.writeHead(404).end('{"detail":"invalid token"}')],
  ["bad-reply", "other than JSON", (_, response) => response.end(`<html>${TOKEN}`)],
  ["bad-reply", "wrong shape, at history", (_, response) => response.end(JSON.stringify({ history: TOKEN }))],
  ["bad-reply", "more than 32 MiB", (_, response) => response.end(" ".repeat(34e6))],
  ["network", "connection was lost", (request) => request.socket.destroy()],
  ["network", "connection was lost", (request) => request.socket.end("HTTP/1.1 200 OK\r\ncontent-length: 99\r\n\r\n{")],
  ["timeout", "timed out after 500 ms", () => {}],
  ["timeout", "timed out after 500 ms", (_, response) => response.write("{")],
])("%s: %s, and the token is nowhere in the error", async (code, words, handler) => {
  const client = await serve(handler);
  const error = await client.history({ timeout: code === "timeout" ? 500 : 60_000 }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
  expect(inspect([error, client], { depth: 9, showHidden: true })).not.toContain("s3cret");
});

test.each(["https://h:1/x", "https://h:1/x/", "https://h:1/x/api", " https://h:1/x/api// "])(
  "%j is one server",
  (address) => {
    expect(normaliseServer(address)).toBe("https://h:1/x");
  },
);

test.each(["h:1", "ftp://h", "http://u:s3cret@h", "http://h/api/state/s3cret", "http://h/?t=s3cret"])(
  "%j is refused, and not repeated",
  (address) => {
    expect(() => normaliseServer(address)).toThrow(/^GAME_SERVER must(?!.*s3cret)/);
  },
);

test("the schemas take the official server's replies", () => {
  const whole = exchanges.filter(
    ({ status, path, response }) =>
      status === 200 && !path.includes("health") && !/"(length|repeat)"/.test(JSON.stringify(response)),
  );
  expect(new Set(whole.map(({ path }) => path.split("/")[2])).size).toBe(8);
  for (const { path, response } of whole) expect(REPLIES[path.split("/")[2]].parse(response)).toEqual(response);
});

test.each([
  [0, "0"],
  [4.5, "4.5"],
  [45000, "45000"],
  [1e15, "1000000000000000"],
  [0.0001, "0.0001"],
  [0.1 + 0.2, "0.3"],
  [5.000000000406525e-6, "5.000000000406525e-06"],
  [1e-5, "1e-05"],
  [-1e100, "-1e+100"],
])("%d is spelled %s, as by C's printf", (value, text) => {
  expect(formatComputed(value)).toBe(text);
});

test("every spelled number is a decimal within 16 digits of its value", () => {
  fc.assert(
    fc.property(fc.double({ min: -1e300, max: 1e300, noNaN: true }), (value) => {
      expect(isDecimal(formatComputed(value)) && isDecimal(String(value))).toBe(true);
      expect(Math.abs(Number(formatComputed(value)) - value)).toBeLessThanOrEqual(Math.abs(value) * 1e-15);
    }),
  );
});
