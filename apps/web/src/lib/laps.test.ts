import { expect, test } from "vitest";
import { compareFlights, findLargestLoss, sumLosses } from "./laps";

/** A lap is written as "1@3 a@5": required targets by number and optional ones by letter, each with its time. Target 3 ends it. */
function makeFlight(...texts) {
  let start = 0;
  const laps = texts.map((text) => {
    const visits = [...text.matchAll(/(\w)@([\d.]+)/g)].map(([, name, time]) =>
      /\d/.test(name)
        ? { kind: "required", index: name - 1, time: Number(time) }
        : { kind: "optional", index: name.charCodeAt(0) - 97, time: Number(time) },
    );
    const lap = { start, end: text.includes("3@") ? visits.at(-1).time : null, visits };
    start = lap.end;
    return lap;
  });
  return { laps };
}
const listStretches = (flight, ghost) => compareFlights(flight, ghost).flatMap(({ stretches }) => stretches);

test("flights that take an optional target at different times are compared only where both have it, or neither", () => {
  const stretches = listStretches(makeFlight("1@3 a@5 2@9 3@12.5"), makeFlight("1@3.5 2@6.5 a@9 3@12"));
  expect(stretches).toMatchObject([
    { target: 0, behind: -0.5, lost: -0.5 },
    { target: 2, start: 3, end: 12.5, behind: 0.5, lost: 1 },
  ]);
  expect(findLargestLoss(stretches).target).toBe(2);
});

test("an optional target that only one flight takes shows as time and as a point, with no credit", () => {
  expect(listStretches(makeFlight("1@3 a@5 2@9 3@12"), makeFlight("1@3 2@7 3@10"))).toMatchObject([
    { lost: 0, points: [1, 1] },
    { lost: 2, points: [3, 2] },
    { lost: 0, points: [4, 3] },
  ]);
});

test("the losses add up to the gap at the last required target that both reach, as they are rounded", () => {
  const ours = makeFlight("1@3.004 2@6.008 3@9.012", "1@12.016 2@15.024");
  const theirs = makeFlight("1@3 2@6 3@9", "1@12 2@15 3@18", "1@21");
  const stretches = listStretches(ours, theirs);
  expect(stretches.at(-1)).toMatchObject({ lap: 2, target: 1, behind: 0.02 });
  expect(sumLosses(stretches)).toBeCloseTo(0.02, 9);
  expect(compareFlights(ours, theirs)).toHaveLength(3);
});

test("with no ghost, each lap is compared with the best one", () => {
  const laps = compareFlights(makeFlight("1@4 2@7 3@10", "1@13 2@16 3@19", "1@22.5"));
  expect(laps.map(({ stretches }) => sumLosses(stretches))).toEqual([1, 0, 0.5]);
});
