import { readFileSync } from "node:fs";
import { comparePointSteps, evaluate, makeRandom, parseGame } from "@slalom/sim";
import { SUITES } from "@slalom/testing/games";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { locateBuiltFile } from "../built-file";
import { CROWDED_FAMILIES } from "../families";
import { generateGame, placeAnywhere } from "../generated-games";
import { isBetter, NO_PEERS, runPlanner } from "../planner";
import { estimateScore } from "./estimate-score";
import { takeFinishers } from "./finishers";
import { makeGates } from "./gates";
import { improveTies } from "./improve-ties";
import { CONTEST_RULES, KernelInstance } from "./kernel";
import { runPass } from "./pass";
import { planRaceline } from "./raceline";
import { getAngles, getTime, NO_ROUTE, readRoute } from "./route";
import { openSearch } from "./search";

const checked = new KernelInstance(locateBuiltFile("kernel-checked.wasm"));
const fast = new KernelInstance(locateBuiltFile("kernel.wasm"));
/** Enough to finish the first pass that has full tables, even where those are large. */
const LOOKS = 1300;
const FEW = generateGame("few", makeRandom(7001, 5));

/** Plans for a number of looks at the clock, so that a run does the same work on any machine. */
function plan(game, looks, { instance = fast, ...options } = {}) {
  let left = looks;
  return runPlanner((task) => planRaceline(task, instance), { game, seed: 1, timeLeft: () => left--, ...options });
}

describe("the planner", () => {
  test.each([...SUITES.standard.filter((_, i) => i % 6 === 0), ...SUITES.hard])(
    "comes within 2% of par in $name",
    ({ game, par }) => {
      expect(plan(game, LOOKS).score).toBeGreaterThanOrEqual(0.98 * par);
    },
  );

  test("finds the same plan with every index and assertion checked", () => {
    const game = generateGame("cluster", makeRandom(3));
    expect(plan(game, 700, { instance: checked }).plan).toEqual(plan(game, 700).plan);
  });

  test("gets through close targets that lie on no parabola", () => {
    const game = generateGame("corner", makeRandom(5, 39));
    expect(plan(game, 700).score).toBeGreaterThan(0.85 * estimateScore(game));
  });

  test("gets through a required target that has two optional ones a few radii away", () => {
    const parsePoints = (text) =>
      text
        .split(" ")
        .map((pair) => pair.split(",").map(Number))
        .map(([x, y]) => ({ x, y }));
    const required = parsePoints(
      "-6.625,-3.577 -1.169,-5.905 4.335,-7.782 8.494,-5.23 6.522,-1.948 " +
        "6.766,3.676 2.562,5.695 -4.688,8.652 -7.75,6.166 0.174,0.065",
    );
    const optional = parsePoints(
      "8.459,-5.119 6.797,3.415 4.317,-7.756 8.388,-5.339 -6.442,-3.715 " +
        "-4.694,8.658 -6.519,-3.492 4.344,-7.761 -7.811,6.251 8.443,-5.21",
    );
    expect(plan({ radius: 0.01, required, optional }, 600).score).toBeGreaterThan(140);
  });

  test.each([2, 7])("does not collapse where a target stands beside each required one, with seed %i", (seed) => {
    const game = parseGame(JSON.parse(readFileSync("fixtures/targets-beside-required.json", "utf8")));
    expect(plan(game, 300, { seed }).score).toBeGreaterThan(130);
  });

  test.each(CROWDED_FAMILIES)(
    "soon comes near the plan that ignores the crowded targets, in a game of the family %s",
    (family) => {
      const game = generateGame(family, makeRandom(4));
      const ignoring = evaluate(game, plan({ ...game, optional: [] }, 40).plan);
      expect(plan(game, 120, { instance: checked }).score).toBeGreaterThan(0.95 * ignoring.score);
    },
  );

  test("has a strong plan from its first pass, even if the first slack cuts off every game", () => {
    const { game, par } = SUITES.hard.find(({ name }) => name === "short-line");
    expect(plan(game, 150).score).toBeGreaterThan(0.9 * par);
  });

  test("takes its points sooner when it optimises ties", () => {
    expect(isBetter(plan(FEW, 400), plan(FEW, 400, { settings: { tieDepth: 1, tieShare: 0 } }))).toBe(true);
  });

  test("scores on any number of targets anywhere, at any radius that the eval route takes", () => {
    const coordinate = fc.oneof(fc.double({ min: -9.99, max: 9.99, noNaN: true }), fc.integer({ min: -2, max: 2 }));
    const points = (minLength) => fc.array(fc.record({ x: coordinate, y: coordinate }), { minLength, maxLength: 10 });
    const odd = fc.record({ radius: fc.constantFrom(1e-4, 0.01, 0.1), required: points(1), optional: points(0) });
    fc.assert(
      fc.property(odd, (game) => {
        expect(plan(game, 60, { instance: checked }).score).toBeGreaterThan(0);
      }),
      { numRuns: 40 },
    );
  });

  test("works under rules with 12 optional targets and 400 steps", () => {
    const random = makeRandom(2);
    const game = { ...FEW, optional: Array.from({ length: 12 }, () => placeAnywhere(random)) };
    const rules = { ...CONTEST_RULES, maxOptional: 12, planLength: 400 };
    let left = 500;
    let best = evaluate(game, []);
    const offer = (angles) => {
      best = evaluate(game, angles.slice(0, 400));
      return best;
    };
    const task = { game, seed: 1, settings: {}, timeLeft: () => left--, offer, peers: NO_PEERS };
    planRaceline(task, new KernelInstance(locateBuiltFile("kernel-checked.wasm"), rules));
    expect(best.score).toBeGreaterThan(150);
    expect(best.visits.at(-1).time).toBeGreaterThan(380);
    expect(best.visits.filter(({ kind, index }) => kind === "optional" && index >= 10).length).toBeGreaterThan(0);
  });

  test("merges only targets that one pass can take together", () => {
    const at = (x) => ({ x, y: 3 });
    const { required, optional } = makeGates(
      { radius: 0.01, required: [at(1)], optional: [at(1), at(5), at(5.01), at(5.05)] },
      0.01,
    );
    expect(required).toEqual([{ ...at(1), radius: 0.01, points: 2 }]);
    expect(optional.map(({ points }) => points)).toEqual([2, 1]);
    expect(optional[0].radius).toBeCloseTo(0.005, 9);
  });
});

describe("the parts of a pass", () => {
  const GOAL = 40;
  const TASK = { seed: 1, settings: {}, timeLeft: () => 1, offer: () => {}, peers: NO_PEERS };

  /** Opens a search, and runs one beam to the goal. */
  function runBeam(game, bannedEndings = new Set(), goal = GOAL) {
    const search = openSearch({ ...TASK, game, offer: (angles) => evaluate(game, angles) }, checked);
    const { kernel, tables, tieBreaker } = search;
    tables.fillGameTables(tables.settleLaps(32), { goal, guide: NO_ROUTE, keptHits: 0, bannedEndings }, 20, 2);
    kernel.runBeam(goal, 20);
    const value = kernel.readFinisher(0);
    return { ...search, value, exact: tieBreaker.minimiseTime(readRoute(kernel), 0, Infinity) };
  }
  const listRealSteps = (route) => evaluate(FEW, getAngles(route)).visits.map(({ time }) => Math.ceil(time));

  test("the beam's value is the time of the exact route, which scores what it claims", () => {
    const { value, exact } = runBeam(FEW);
    expect(getTime(exact)).toBeCloseTo(value, 1);
    expect(listRealSteps(exact)).toHaveLength(GOAL);
  });

  test("a banned ending is not flown", () => {
    const { course, exact } = runBeam(FEW);
    const other = runBeam(FEW, new Set([course.countLastLap(exact)])).exact;
    expect(course.countLastLap(other)).not.toBe(course.countLastLap(exact));
    expect(course.countPoints(other)).toBe(GOAL);
  });

  test("optimising ties moves points into earlier steps, by the evaluator too, and gives up against a better rival", () => {
    const { course, exact, tieBreaker } = runBeam(FEW);
    const optimised = tieBreaker.optimise(exact, [], true);
    expect(comparePointSteps(listRealSteps(optimised), listRealSteps(exact))).toBeLessThan(0);
    expect(comparePointSteps(listRealSteps(optimised), course.listPointSteps(optimised))).toBeLessThanOrEqual(0);
    const rival = course.listPointSteps(optimised).map((step, index) => (index === GOAL - 2 ? step - 3 : step));
    expect(tieBreaker.optimise(exact, rival, true)).toBeUndefined();
  });

  test("splicing repeats a known lap, and nearly every such route can be mended to score what it claims", () => {
    const mendedRoutes = [3, 4, 5, 6, 7, 8].filter((seed) => {
      const game = generateGame("grid", makeRandom(seed));
      const search = runBeam(game, new Set(), 80);
      const { course, splicer, tieBreaker } = search;
      takeFinishers(search, { guide: NO_ROUTE, keptHits: 0 });
      const [spliced] = splicer.findRoutes(300, 1);
      expect(course.countPoints(spliced)).toBeGreaterThan(120);
      expect(splicer.findRoutes(300, 1)).toEqual([]);
      const mended = tieBreaker.mend(spliced, 301);
      // In a grid, a route may also cross a target that it leaves out.
      if (mended) expect(evaluate(game, getAngles(mended)).score).toBeGreaterThanOrEqual(course.countPoints(spliced));
      return mended;
    });
    expect(mendedRoutes.length).toBeGreaterThanOrEqual(5);
  });

  test("the first try at the ties moves hits that a pass leaves alone, and the route still scores what it claims", () => {
    const game = generateGame("inner", makeRandom(7001, 2));
    const search = openSearch({ ...TASK, game, offer: (angles) => evaluate(game, angles.slice(0, 300)) }, checked);
    const { state, tables } = search;
    const size = { reach: 32, width: 16, slack: 1.5 };
    const shape = tables.settleLaps(size.reach);
    runPass(search, shape, size);
    const first = state.bestSteps;
    improveTies(search, shape, size);
    expect(state.isRefined).toBe(true);
    expect(comparePointSteps(state.bestSteps, first)).toBeLessThan(0);
    expect(state.bestSteps.slice(0, -40)).not.toEqual(first.slice(0, -40));
    for (let tries = 0; tries < 3; tries++) improveTies(search, shape, size);
    expect(evaluate(game, getAngles(state.best)).score).toBe(first.length);
  });

  test("a better start keeps the steps of a known ending", () => {
    // Smaller targets give a slower route, which also fits the real ones.
    const slow = runBeam({ ...FEW, radius: 0.002 });
    const ending = slow.tieBreaker.optimise(slow.exact, [], false);
    const { course, exact, tieBreaker } = runBeam(FEW);
    const joined = tieBreaker.keepEnding(exact, ending);
    expect(getTime(joined, 10)).toBeLessThan(getTime(ending, 10));
    const listLastSteps = (route) => course.listPointSteps(route).slice(-10);
    expect(comparePointSteps(listLastSteps(joined), listLastSteps(ending))).toBeLessThanOrEqual(0);
    expect(listRealSteps(joined)).toHaveLength(GOAL);
  });
});
