import { makeRandom } from "@slalom/sim";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { locateBuiltFile } from "../built-file";
import { CONTEST_RULES, KernelInstance } from "./kernel";
import { resolveParameters } from "./parameters";
import { NO_ROUTE, writeRoute } from "./route";
import { FULL_REACH, setProbes } from "./tables";

const instance = new KernelInstance(locateBuiltFile("kernel-checked.wasm"));
const toGate = (point) => ({ radius: 0.01, points: 1, ...point });
const open = (required, optional = []) =>
  instance.open(
    { required: required.map(toGate), optional: optional.map(toGate) },
    { isTimeUp: () => false, random: makeRandom(1), parameters: resolveParameters({}) },
  );
const number = (min, max) => fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);
const numbers = (length, min, max) => fc.array(number(min, max), { minLength: length, maxLength: length });

describe.each([
  { precision: "double precision", usesLanes: false, digits: 3 },
  { precision: "SIMD lanes", usesLanes: true, digits: 2 },
])("one step of the sweep in $precision", ({ usesLanes, digits }) => {
  const kernel = open([{ x: 1, y: 1 }]);
  // The fields of `CostToGo`, as the unknowns that each is a derivative in: px, py, vx, vy, the angle and the time.
  const STATE_FIELDS = "0 1 2 3 00 01 11 02 03 12 13 22 23 33".split(" ");
  const FIELDS = [...STATE_FIELDS, ..."4 40 41 42 43 44 5 50 51 52 53 54 55".split(" ")];
  const stride = usesLanes ? 4 : 1;
  const memory = new (usesLanes ? Float32Array : Float64Array)(
    kernel.memory.buffer,
    kernel.getCostToGoAddress(usesLanes),
    FIELDS.length * stride,
  );
  const read = (field) => memory[FIELDS.indexOf(field) * stride + stride - 1];

  const stages = fc.record({
    later: numbers(STATE_FIELDS.length, -1, 1),
    hit: numbers(11, -1, 1),
    s: number(0, 1),
    angle: number(-3, 3),
  });

  /** Runs the kernel on a stage, and returns the stage's cost as a function of the changes in the six unknowns. */
  function differentiate({ later, hit: [vx, vy, fx, fy, rho, zx, zy, weight, wx, wy, q], s, angle }) {
    const fly = ([px, py, dvx, dvy, turn], time) => {
      const [ax, ay] = [Math.cos(angle + turn), Math.sin(angle + turn)];
      const [ux, uy] = [vx + dvx, vy + dvy];
      return [px + (ux + (ax * time) / 2) * time, py + (uy + (ay * time) / 2) * time, ux + ax * time, uy + ay * time];
    };
    const ZERO = [0, 0, 0, 0, 0, 0];
    const [, , ux, uy] = fly(ZERO, s);
    for (const [index, value] of later.entries()) memory.fill(value, index * stride, (index + 1) * stride);
    const inputs = [s, Math.cos(angle), Math.sin(angle), ux, uy, fx, fy, rho, zx, zy, weight, wx, wy, q];
    new Float64Array(kernel.memory.buffer, kernel.getStageInputsAddress(), inputs.length).set(inputs);
    kernel.differentiateStage(usesLanes);

    return (changes) => {
      const end = fly(changes, 1).map((value, i) => value - fly(ZERO, 1)[i]);
      const [ex, ey, dx, dy] = fly(changes, s + changes[5]).map((value, i) => value - fly(ZERO, s)[i]);
      const terms = STATE_FIELDS.map(([i, j], index) => later[index] * end[i] * (j ? end[j] / (i === j ? 2 : 1) : 1));
      const penalty = fx * ex + fy * ey + (rho * (ex * ex + ey * ey) + weight * (zx * ex + zy * ey) ** 2) / 2;
      return terms.reduce((sum, term) => sum + term) + penalty + wx * dx + wy * dy + (q * (dx * dx + dy * dy)) / 2;
    };
  }

  test("has the derivatives that finite differences give", () => {
    const H = 1e-4;
    const differentiateBy = (cost, index) => (at) =>
      (cost(at.with(index, at[index] + H)) - cost(at.with(index, at[index] - H))) / (2 * H);
    fc.assert(
      fc.property(stages, (stage) => {
        const cost = differentiate(stage);
        for (const field of FIELDS)
          expect(read(field), field).toBeCloseTo(
            [...field].map(Number).reduce(differentiateBy, cost)([0, 0, 0, 0, 0, 0]),
            digits,
          );
      }),
      { numRuns: 30 },
    );
  });

  test("takes out the time and the angle by Schur complements", () => {
    fc.assert(
      fc.property(stages, (stage) => {
        differentiate(stage);
        // A symmetric matrix of the six unknowns, with the first derivatives as a seventh row.
        const nameField = (i, j) => (i === 6 ? `${j}` : i < 4 ? `${j}${i}` : `${i}${j}`);
        let entry = (i, j) => derivatives[nameField(Math.max(i, j), Math.min(i, j))];
        const derivatives = Object.fromEntries(FIELDS.map((field) => [field, read(field)]));
        for (const unknown of [5, 4]) {
          const before = entry;
          const curvature = Math.abs(before(unknown, unknown)) + (unknown === 4 ? 0.3 * Math.abs(before(4, 6)) : 0);
          fc.pre(curvature > 0.2);
          entry = (i, j) => before(i, j) - (before(i, unknown) * before(j, unknown)) / curvature;
        }
        kernel.eliminateStage(usesLanes);
        for (const field of STATE_FIELDS)
          expect(read(field), field).toBeCloseTo(entry(Number(field[0]), Number(field[1] ?? 6)), digits);
      }),
      { numRuns: 30 },
    );
  });
});

describe("the game tables", () => {
  /** The spline cost of flying through `points` from rest, with the velocities solved as one tridiagonal system. */
  function measureSpline(points, durations) {
    let cost = 0.75 * durations.reduce((sum, duration) => sum + duration);
    for (const axis of ["x", "y"]) {
      const means = durations.map((duration, i) => (points[i + 1][axis] - points[i][axis]) / duration);
      const rates = [...durations.map((duration) => 1 / duration), 0];
      const pivots = [];
      const sums = [];
      for (const i of durations.keys()) {
        const factor = i > 0 ? rates[i] / pivots[i - 1] : 0;
        pivots.push(2 * (rates[i] + rates[i + 1]) - factor * rates[i]);
        sums.push(3 * (means[i] * rates[i] + (means[i + 1] ?? 0) * rates[i + 1]) - factor * (sums[i - 1] ?? 0));
      }
      const velocities = Array(durations.length + 2).fill(0);
      for (let i = durations.length - 1; i >= 0; i--)
        velocities[i + 1] = (sums[i] - rates[i + 1] * velocities[i + 2]) / pivots[i];
      for (const [i, mean] of means.entries()) {
        const [a, b] = [velocities[i] - mean, velocities[i + 1] - mean];
        cost += (a * a + a * b + b * b) * rates[i];
      }
    }
    return cost;
  }

  /** Improves one duration at a time, from a fast and from a slow start. */
  function findBestDurations(points) {
    const roots = points.slice(1).map(({ x, y }, i) => Math.sqrt(Math.hypot(x - points[i].x, y - points[i].y)));
    const costs = [0.9, 2].map((start) => {
      let durations = roots.map((root) => start * root);
      for (let change = 0.2; change > 0.002; change *= 0.8)
        for (const i of durations.keys())
          for (const trial of [1 + change, 1 - change].map((factor) => durations.with(i, durations[i] * factor)))
            if (measureSpline(points, trial) < measureSpline(points, durations)) durations = trial;
      return measureSpline(points, durations);
    });
    return Math.min(...costs);
  }

  function* listOrders(required, optional, wanted, next = 0, left = optional) {
    if (wanted === 0) return yield [];
    const isLapOver = next === required.length - 1;
    for (const rest of listOrders(
      required,
      optional,
      wanted - 1,
      isLapOver ? 0 : next + 1,
      isLapOver ? optional : left,
    ))
      yield [required[next], ...rest];
    for (const gate of left) {
      const others = left.filter((other) => other !== gate);
      for (const rest of listOrders(required, optional, wanted - 1, next, others)) yield [gate, ...rest];
    }
  }

  test("find the cost that trying every order of a small game finds", () => {
    const point = fc.record({ x: number(-8, 8), y: number(-8, 8) });
    fc.assert(
      fc.property(fc.array(point, { minLength: 4, maxLength: 4 }), fc.integer({ min: 1, max: 5 }), (points, goal) => {
        const all = [{ x: 0, y: 0 }, ...points];
        fc.pre(all.every((a, i) => all.slice(0, i).every((b) => Math.hypot(a.x - b.x, a.y - b.y) > 1.5)));
        const [required, optional] = [points.slice(0, 2), points.slice(2)];
        const kernel = open(required, optional);
        kernel.resetLegs(1);
        setProbes(kernel, 0);
        for (const _ of [0, 1]) kernel.fillLapTable(FULL_REACH, 0, 0);
        writeRoute(kernel, NO_ROUTE);
        kernel.setGuide(goal);
        kernel.clearGameTables();
        for (let wanted = 1; wanted <= goal; wanted++) expect(kernel.fillGameTable(wanted, 1000, true)).toBe(1);

        const orders = [...listOrders(required, optional, goal)];
        const least = Math.min(...orders.map((order) => findBestDurations([all[0], ...order])));
        // The tables have a grid of durations, and keep only five bowls in a cell.
        expect(kernel.findGameCost(goal) / least).toBeGreaterThan(0.999);
        expect(kernel.findGameCost(goal) / least).toBeLessThan(1.03);
      }),
      { numRuns: 12, endOnFailure: true },
    );
  });
});

test("the heap gives its items in the order of their keys", () => {
  const kernel = open([{ x: 1, y: 1 }]);
  fc.assert(
    fc.property(fc.array(fc.nat(400), { maxLength: 64, size: "max" }), (keys) => {
      for (const [item, key] of keys.entries()) kernel.pushOnHeap(item, key / 4);
      expect(keys.map(() => keys[kernel.popFromHeap()])).toEqual(keys.toSorted((a, b) => a - b));
    }),
  );
});

test("the checked build stops at an index that is out of range", () => {
  expect(() => open([{ x: 1, y: 1 }]).setGate(99, 0, 0, 0.01, 1)).toThrow(
    /records\.ts:\d+: a record's index is out of range/,
  );
});

test("rules that the kernel has no room for are refused", () => {
  expect(() => new KernelInstance(locateBuiltFile("kernel.wasm"), { ...CONTEST_RULES, maxOptional: 14 })).toThrow(
    "The kernel has no room for 10 required and 14 optional targets.",
  );
});
