import { expect, test } from "vitest";
import { judgeHealth } from "./bot-status";

const flags = { planners: ["cmd:python3 mine.py"], policy: "corner" };
const restart = { ...flags, args: ["start", "--name", "a --policy corner"], folder: "/team" };

test.each([
  [{}, "corner' --planner 'cmd:python3 mine.py' --policy corner`"],
  [{ planners: ["cmd:python3 fixed.py"] }, "corner' --policy corner`"],
  [{ policy: "crowd" }, "corner' --planner 'cmd:python3 mine.py'`"],
])("after the choice %j, the command that restarts a dead bot does not undo it", (change, ending) => {
  const report = { restart, flags, server: "http://a", choice: { ...flags, ...change }, stopReason: null };
  expect(judgeHealth(report, false, 0).advice).toContain(ending);
});
