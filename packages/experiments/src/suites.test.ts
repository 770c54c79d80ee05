import { evaluate, isLegalPlan } from "@slalom/sim";
import { expect, test } from "vitest";
import plans from "../games/par-plans.json";
import { SUITES } from "./suites";

test.each([...SUITES.standard, ...SUITES.hard])("the shipped plan of $name scores its par", ({ name, game, par }) => {
  const plan = plans.find((each) => each.name === name).plan.map(Number);
  expect([isLegalPlan(plan), evaluate(game, plan).score]).toEqual([true, par]);
});
