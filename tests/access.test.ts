import { once } from "node:events";
import { request } from "node:http";
import { chromium, nginx, openssl } from "@slalom/testing/optional-parts";
import { queryPath, startWeb } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { beforeAll, describe, expect, test } from "vitest";
import { audit, press, sees, sharePage } from "./support/browser";
import { startNginx } from "./support/nginx";

const PASSWORD = "correct horse";
/** Each path, with its status for someone who has logged in. */
const GUARDED = {
  "/": 200,
  "/bot": 200,
  "/games/1": 200,
  "/games/one": 404,
  "/icon.svg": 200,
  "/_next/static/x.js": 404,
  "/api/trpc/contests.all": 200,
  "/api/trpc/live.pulse": 200,
  "/api/export/1/results.csv": 200,
};
let open;
let locked;
beforeAll(async () => {
  [open, locked] = await Promise.all([
    startWeb(scratch("open.db")),
    startWeb(scratch("locked.db"), {
      env: { SLALOM_PASSWORD: PASSWORD, SLALOM_VIEW_PASSWORD: "just looking", SLALOM_HOSTS: "team.example" },
    }),
  ]);
  const body = "game_id,rank,user_id,score\n1,1,the-only-player,9";
  await fetch(`${open.url}/api/import`, { method: "POST", body });
  await fetch(`${locked.url}/api/import`, { method: "POST", headers: { cookie: await fetchCookie(PASSWORD) }, body });
});

/** Unlike `fetch`, this can send any Host, and need not send the body that it announces. */
async function call({ port }, path, { method = "GET", headers = {}, body } = {}) {
  const outgoing = request({ host: "127.0.0.1", port, path, method, headers, agent: false }).on("error", () => {});
  const [response] = await once(outgoing.end(body), "response");
  response.destroy();
  return response;
}

const fetchStatus = async (...args) => (await call(...args)).statusCode;
const logIn = (password, next = "/") =>
  call(locked, "/login", { method: "POST", body: new URLSearchParams({ password, next }).toString() });
const fetchCookie = async (password) => (await logIn(password)).headers["set-cookie"][0].split(";")[0];
const RENAME = { method: "POST", body: JSON.stringify({ json: { contestId: 1, name: "Renamed" } }) };
const JSON_TYPE = { "content-type": "application/json" };

test.each([
  ["localhost:1", 200],
  ["[::1]", 200],
  ["elsewhere.example", 403],
  ["localhost.elsewhere.example", 403],
  ["127.0.0.1.elsewhere.example", 403],
])("the host name %s gets %i", async (host, status) => {
  expect(await fetchStatus(open, "/", { headers: { host } })).toBe(status);
});

test.each([
  { origin: "http://elsewhere.example" },
  { origin: "http://127.0.0.1:1" },
  { origin: "null" },
  { "sec-fetch-site": "cross-site" },
])("a change with %j is refused", async (headers) => {
  expect(
    await fetchStatus(open, "/api/trpc/contests.rename", { ...RENAME, headers: { ...JSON_TYPE, ...headers } }),
  ).toBe(403);
  expect(await fetchStatus(open, "/api/import", { method: "POST", headers })).toBe(403);
  expect(await fetchStatus(open, "/api/trpc/playground.solve", { headers })).toBe(403);
});

test("a change from our own pages is taken", async () => {
  expect(
    await fetchStatus(open, "/api/trpc/contests.rename", { ...RENAME, headers: { ...JSON_TYPE, origin: open.url } }),
  ).toBe(200);
});

test.each([
  ["a call", () => open, "/api/trpc/contests.rename", RENAME.body, 200],
  ["an upload", () => open, "/api/import", "game_id,rank,user_id,score\n1,1,a,9", 200],
  ["a login", () => locked, "/login", `password=${PASSWORD}`, 303],
  ["a login past its limit", () => locked, "/login", "x".repeat(9000), 413],
])("%s that is sent in chunks is answered like any other", async (_, server, path, body, status) => {
  const headers = { ...JSON_TYPE, "transfer-encoding": "chunked" };
  expect(await fetchStatus(server(), path, { method: "POST", headers, body })).toBe(status);
});

test("an upload past the limit is refused before it is sent, and so is a playground run", async () => {
  expect(
    await fetchStatus(open, "/api/import", { method: "POST", headers: { "content-length": 1e9 }, body: "x" }),
  ).toBe(413);
  const task = { game: "0.01 1 0 0 1 1", planner: "raceline", seconds: 11, seed: 1 };
  expect(await (await fetch(open.url + queryPath("playground.solve", task))).text()).toContain("BAD_REQUEST");
});

test("with a password, every page, procedure, stream and download needs it", async () => {
  for (const cookie of ["", "slalom-login-0=0"]) {
    for (const path of Object.keys(GUARDED))
      expect(await fetchStatus(locked, path, { headers: { cookie } }), path).toBe(401);
    expect(await fetchStatus(locked, "/api/import", { method: "POST", headers: { cookie } })).toBe(401);
  }
  const { headers } = await logIn(PASSWORD, "//elsewhere.example");
  expect(headers.location).toBe("/");
  expect(headers["set-cookie"][0]).toMatch(/HttpOnly; SameSite=Lax/);
  const cookie = headers["set-cookie"][0].split(";")[0];
  for (const [path, status] of Object.entries(GUARDED))
    expect(await fetchStatus(locked, path, { headers: { cookie, host: "team.example" } }), path).toBe(status);
});

test("a viewer can look, and change or run nothing", async () => {
  const cookie = await fetchCookie("just looking");
  const headers = { ...JSON_TYPE, cookie };
  for (const path of ["/", "/api/trpc/contests.all"]) expect(await fetchStatus(locked, path, { headers })).toBe(200);
  for (const path of [
    "trpc/live.choose",
    "trpc/contests.delete",
    "trpc/runs.delete",
    "trpc/games.saveNote",
    "trpc/playground.ceiling",
    "import",
  ])
    expect(await fetchStatus(locked, `/api/${path}`, { ...RENAME, headers }), path).toBe(403);
  expect(await (await fetch(locked.url + queryPath("playground.solve", {}), { headers })).text()).toContain(
    "FORBIDDEN",
  );
});

test("a browser that asks for the usual icon gets ours", async () => {
  expect((await fetch(`${open.url}/favicon.ico`)).headers.get("content-type")).toBe("image/svg+xml; charset=utf-8");
});

test("a request that offers HTTP/2 is answered, also after a page has been served", async () => {
  await (await fetch(open.url)).text();
  const headers = { connection: "Upgrade, HTTP2-Settings", upgrade: "h2c", "http2-settings": "AAMAAABkAAQAAP__" };
  expect(await fetchStatus(open, "/api/health", { headers })).toBe(503);
  expect(await fetchStatus(open, "/", { headers })).toBe(200);
  expect(
    await fetchStatus(open, "/api/trpc/contests.rename", { ...RENAME, headers: { ...headers, ...JSON_TYPE } }),
  ).toBe(200);
});

test("after five wrong passwords, even the right one has to wait", async () => {
  const statuses = [];
  for (const password of [..."abcdef", PASSWORD]) statuses.push((await logIn(password)).statusCode);
  expect(statuses).toEqual([401, 401, 401, 401, 401, 429, 429]);
});

describe.skipIf(!chromium || !nginx || !openssl)("behind nginx with TLS", () => {
  sharePage({ ignoreHTTPSErrors: true });

  test("logins are apart, lead on to the page asked for, and end", async ({ page, allowErrors }) => {
    allowErrors(/40[13] |429 /);
    const asked = `${await startNginx(locked.port)}/games`;
    const submit = async (password, answer) => {
      await page.getByLabel("Password").fill(password);
      await press(page, "Log in");
      await sees(page, answer);
    };
    await page.goto(asked);
    expect(await audit(page)).toEqual([]);
    const post = async () => (await fetch("/login", { method: "POST", body: "password=wrong" })).status;
    for (let i = 0; i < 4; i++) expect(await page.evaluate(post)).toBe(401);
    await submit("wrong", /not the password/);
    await submit("wrong", /Too many attempts/);

    // With no cookies, the browser is another visitor behind the same proxy.
    await page.context().clearCookies();
    await page.goto(asked);
    await submit(PASSWORD, /1 of 1 game/);
    await press(page, "Log out");
    await submit("just looking", /view only/);
    await page.getByRole("link", { name: "Games", exact: true }).click();
    await page.getByLabel("From game").waitFor();
    await sees(page, /1 of 1 game/);
    await page.context().clearCookies();
    await sees(page, /Bot: unknown[\s\S]*Your login has ended/);
    await press(page, "Log in again");
    await submit(PASSWORD, /1 of 1 game/);
  });
});
