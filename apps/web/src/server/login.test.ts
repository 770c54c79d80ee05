import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";
import { makeLogin } from "./login";

const connection = { incoming: { socket: { remoteAddress: "127.0.0.1" } } };

test("two dashboards on one host keep their logins apart", async () => {
  const dashboards = ["a.db-key", "b.db-key"].map((name) =>
    makeLogin({ team: "correct horse" }, scratch(name)).routes.get("/api/data", (c) => c.text("data")),
  );
  // A browser keeps one cookie for each name, whatever the port.
  const jar = new Map();
  const call = async (dashboard, path, init) => {
    const headers = { cookie: [...jar.values()].join("; ") };
    const reply = await dashboard.request(path, { ...init, headers }, connection);
    for (const line of reply.headers.getSetCookie()) jar.set(line.split("=")[0], line.split(";")[0]);
    return reply.status;
  };
  const listStatuses = () => Promise.all(dashboards.map((dashboard) => call(dashboard, "/api/data")));

  for (const dashboard of dashboards)
    await call(dashboard, "/login", { method: "POST", body: "password=correct horse" });
  expect(await listStatuses()).toEqual([200, 200]);
  await call(dashboards[0], "/logout", { method: "POST" });
  expect(await listStatuses()).toEqual([401, 200]);
});
