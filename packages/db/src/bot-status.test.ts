import { expect, test } from "vitest";
import { judgeHealth } from "./bot-status";

const flags = { planners: ["cmd:python3 mine.py"], policy: "corner" };
const restart = "run `slalom start --planner 'cmd:python3 mine.py' --policy corner`";

test.each([
  [{}, "start --planner 'cmd:python3 mine.py' --policy corner`"],
  [{ planners: ["cmd:python3 fixed.py"] }, "start --policy corner`"],
  [{ policy: "crowd" }, "start --planner 'cmd:python3 mine.py'`"],
])("after the choice %j, the command that restarts a dead bot does not undo it", (change, ending) => {
  const report = { restart, flags, choice: { ...flags, ...change }, stopReason: null };
  expect(judgeHealth(report, false, 0).advice).toContain(ending);
});
