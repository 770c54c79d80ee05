import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { scratch } from "@slalom/testing/scratch";
import { expect, onTestFinished, test, vi } from "vitest";
import { makeLogin } from "./login";

const connection = { incoming: { socket: { remoteAddress: "127.0.0.1" } } };
const PASSWORD = "correct horse";

/** A dashboard's login, as it is just after a start. */
function start(keyFile, team = PASSWORD) {
  const routes = makeLogin({ team }, keyFile).routes.get("/api/data", (c) => c.text("data"));
  const call = (path, cookie, init) => routes.request(path, { ...init, headers: { cookie } }, connection);
  const post = async (path, cookie = "") => {
    const { headers } = await call(path, cookie, { method: "POST", body: `password=${team}` });
    return headers.getSetCookie().map((line) => line.split(";")[0]);
  };
  return {
    logIn: async () => (await post("/login"))[0],
    logOut: (cookie) => post("/logout", cookie),
    admits: async (cookie) => ({ 200: true, 401: false })[(await call("/api/data", cookie)).status],
  };
}

test("a cookie is worthless after logging out, also after a restart, and other logins go on", async () => {
  const file = scratch("db-key");
  const [dashboard, twin] = [start(file), start(file)];
  const [ended, kept] = [await dashboard.logIn(), await dashboard.logIn()];
  expect(await twin.admits(ended)).toBe(true);
  await dashboard.logOut(ended);
  for (const each of [dashboard, twin, start(file)])
    expect([await each.admits(ended), await each.admits(kept)]).toEqual([false, true]);
  expect(readFileSync(file, "utf8")).not.toContain(kept.split("=")[1]);
});

test("a login ends with a change of password, and after a week", async () => {
  const file = scratch("db-key");
  const cookie = await start(file).logIn();
  expect(await start(file, "another password").admits(cookie)).toBe(false);
  expect(await start(file).admits(cookie)).toBe(true);
  vi.setSystemTime(Date.now() + 7 * 24 * 3_600_000 + 1000);
  onTestFinished(() => vi.useRealTimers());
  expect(await start(file).admits(cookie)).toBe(false);
});

test.each(["", "\n", "abc", "0".repeat(64)])(
  "a key file that holds %j admits nobody, and logins still work",
  async (text) => {
    const [file, other] = ["a-key", "b-key"].map((name) => scratch(name));
    for (const each of [file, other]) writeFileSync(each, text);
    const dashboard = start(file);
    for (const cookie of ["slalom-login-0=", `slalom-login-0=${text.trim()}`, await start(other).logIn()])
      expect(await dashboard.admits(cookie)).toBe(false);
    expect(await dashboard.admits(await dashboard.logIn())).toBe(true);
  },
);

test("where the key file cannot be written, logins work and end with the process", async () => {
  const file = scratch("db-key");
  mkdirSync(file);
  const dashboard = start(file);
  const cookie = await dashboard.logIn();
  expect([await dashboard.admits(cookie), await start(file).admits(cookie)]).toEqual([true, false]);
});

test("two dashboards on one host keep their logins apart, though a browser sends both cookies to each", async () => {
  const dashboards = ["a-key", "b-key"].map((name) => start(scratch(name)));
  const cookies = await Promise.all(dashboards.map(({ logIn }) => logIn()));
  const both = cookies.join("; ");
  const listAdmitted = () => Promise.all(dashboards.map(({ admits }) => admits(both)));
  expect(await listAdmitted()).toEqual([true, true]);
  expect(await dashboards[0].logOut(both)).toEqual([`${cookies[0].split("=")[0]}=`]);
  expect(await listAdmitted()).toEqual([false, true]);
});
