import { expect, test } from "vitest";
import { PlannerVersions } from "./planner-versions";

function openVersions() {
  const opened = [];
  const rollbacks = [];
  const open = (source, fail) => {
    const ready = source.version === "unloadable" ? Promise.reject(new Error("bad syntax")) : Promise.resolve();
    const planners = { source, version: source.version, ready, fail, isClosed: false, isBroken: false };
    opened.push(Object.assign(planners, { close: async () => Object.assign(planners, { isClosed: true }) }));
    return planners;
  };
  const reporter = { info() {}, send: (message) => message({ versionRolledBack: (...args) => rollbacks.push(args) }) };
  return { versions: new PlannerVersions({ version: "own" }, open, reporter), opened, rollbacks };
}

test("a version that fails goes back to the one before it, once, and the bot's own build stays whatever it does", async () => {
  const { versions, opened, rollbacks } = openVersions();
  for (const version of ["one", "two"]) {
    await versions.load({ version });
    expect(versions.take().version).toBe(version);
  }
  const played = [];
  for (let game = 0; game < 3; game++) {
    versions.current.fail("it threw");
    versions.reportFailure("it gave no plan");
    played.push(versions.take().version);
  }
  expect(played).toEqual(["one", "own", "own"]);
  expect(rollbacks).toEqual([
    ["two", "one", "it threw"],
    ["one", "own", "it threw"],
  ]);
  expect(opened.filter(({ isClosed }) => !isClosed)).toEqual([versions.current]);
});

test("a version that cannot be loaded never plays", async () => {
  const { versions, rollbacks } = openVersions();
  await versions.load({ version: "unloadable" });
  expect(versions.take().version).toBe("own");
  expect(rollbacks).toEqual([["unloadable", "own", "it could not be loaded: bad syntax"]]);
});

test("planners whose thread has died are opened again for the next game", () => {
  const { versions } = openVersions();
  versions.current.isBroken = true;
  expect(versions.take()).toMatchObject({ version: "own", isBroken: false });
});
