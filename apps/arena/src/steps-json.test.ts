import { makeStepBody, spellComputed } from "@slalom/protocol";
import { evaluate, makeRandom, PLAN_LENGTH } from "@slalom/sim";
import fc from "fast-check";
import { expect, test } from "vitest";
import { AsciiWriter } from "./ascii-writer";
import { makeStepsJson } from "./steps-json";

const writer = new AsciiWriter(32);
const misspelled = (values) => values.filter((value) => writer.computed(value).take() !== spellComputed(value));

test("numbers of every size are written as spellComputed spells them", () => {
  const random = makeRandom(1);
  expect(misspelled(Array.from({ length: 200_000 }, () => (random() - 0.5) * 10 ** (26 * random() - 7)))).toEqual([]);
  fc.assert(
    fc.property(
      fc.array(fc.double({ noNaN: true, noDefaultInfinity: true })),
      (values) => misspelled(values).length === 0,
    ),
  );
});

test("so are round numbers, ties, and their neighbours", () => {
  const round = [1, 1.5, 2, 1.0000001, 9.9999999, 1.2345678, 1 + 2 ** -16, 3 + 2 ** -16];
  const values = round.flatMap((digits) => Array.from({ length: 24 }, (_, i) => Number(`${digits}e${i - 6}`)));
  const nudged = [-4, -3, -2, -1, 0, 1, 2, 3, 4].flatMap((n) => values.map((value) => value + value * n * 2 ** -53));
  expect(misspelled([0, -0, ...nudged])).toEqual([]);
});

test("text past the capacity is an error, and spoils no later text", () => {
  expect(() => writer.text("x".repeat(33)).take()).toThrow("33 bytes were written to room for 32");
  expect(writer.text("y").take()).toBe("y");
});

test("any plan's steps come out as the JSON of their bodies", () => {
  const game = { radius: 0.1, required: [{ x: 0.5, y: 0 }], optional: [] };
  fc.assert(
    fc.property(
      fc.array(fc.double({ min: -10, max: 10, noNaN: true }), { maxLength: PLAN_LENGTH, size: "max" }),
      (plan) => {
        const { steps } = evaluate(game, plan);
        expect(makeStepsJson(steps)).toBe(JSON.stringify(steps.map(makeStepBody)));
      },
    ),
  );
});

test("the longest replay fits", () => {
  const point = { x: -1.234567890123456e-100, y: -1.234567890123456e-100 };
  const step = { p: point, v: point, score: 9999, nextRequired: 9, takenOptional: 1023 };
  expect(JSON.parse(makeStepsJson(Array(PLAN_LENGTH).fill(step), { isReplay: true }))).toEqual(
    Array(PLAN_LENGTH).fill({ ...makeStepBody(step), target: 9, opt: 1023 }),
  );
});
