import { compareScores, makeRandom } from "@slalom/sim";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parsePlannerSide } from "../sides";
import {
  comparePairs,
  computeWinRate,
  decideOutcome,
  describeRanking,
  estimatePairedDifference,
  findVerdict,
  nameSides,
  rankSides,
  runSequentialTest,
} from ".";

const RUNS = 4000;
const BY_SCORE = { by: "score", margin: 0.5 };
const gaussian = (random) => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
/** Rounds at random, which keeps the mean. */
const whole = (value, random) => Math.floor(value + random());

/** Much faster than `Array.from`, which matters over millions of draws. */
function drawMany(count, draw) {
  const values = [];
  while (values.length < count) values.push(draw());
  return values;
}

/** Whole-number differences with a given mean, shaped like real ones. */
const SHAPES = {
  "close planners, mostly level": (mean, random) => whole(mean + 0.3 * gaussian(random), random),
  "unlike planners": (mean, random) => whole(mean + 2 * gaussian(random), random),
  "rare large swings": (mean, random) => whole(mean + (random() < 0.1 ? 4 : 0.5) * gaussian(random), random),
};

describe.each(Object.entries(SHAPES))("in %s", (_, draw) => {
  test.each([30, 200])("the interval of %i games covers the truth about 95 times in 100", (games) => {
    const random = makeRandom(games);
    let covered = 0;
    for (let run = 0; run < RUNS; run++) {
      const [low, high] = estimatePairedDifference(drawMany(games, () => draw(0.3, random))).interval;
      covered += low <= 0.3 && 0.3 <= high;
    }
    expect(covered / RUNS).toBeGreaterThan(0.935);
    expect(covered / RUNS).toBeLessThan(0.975);
  });

  function verdictShares(mean) {
    const random = makeRandom(7);
    const shares = { a: 0, b: 0, neither: 0 };
    const endless = {
      *[Symbol.iterator]() {
        for (;;) yield draw(mean, random);
      },
    };
    for (let run = 0; run < RUNS; run++) shares[runSequentialTest(endless, 0.5).verdict] += 1 / RUNS;
    return shares;
  }

  test("the sequential test names a winner between equals at most 5 times in 100", () => {
    expect(verdictShares(0).neither).toBeGreaterThanOrEqual(0.95);
  });

  test("the sequential test misses a gain of its margin at most 5 times in 100", () => {
    expect(verdictShares(0.5).a).toBeGreaterThanOrEqual(0.95);
    expect(verdictShares(-0.5).b).toBeGreaterThanOrEqual(0.95);
  });
});

describe.each([0, 0.3, 0.6])("with a share of %d of the games tied", (tied) => {
  /** 1, 0 or -1, with `lead` as the mean. */
  const draw = (lead, random) => (random() < tied ? 0 : random() < (1 + lead / (1 - tied)) / 2 ? 1 : -1);

  test.each([
    [60, 0.5],
    [200, 0.8],
  ])("the win rate's interval of %i games covers a true %d about 95 times in 100", (games, rate) => {
    const random = makeRandom(games);
    let covered = 0;
    for (let run = 0; run < RUNS; run++) {
      const outcomes = drawMany(games, () => draw((2 * rate - 1) * (1 - tied), random));
      const [low, high] = computeWinRate(
        ...[1, -1].map((wanted) => outcomes.filter((each) => each === wanted).length),
      ).winRateInterval;
      covered += low <= rate && rate <= high;
    }
    expect(covered / RUNS).toBeGreaterThan(0.935);
    expect(covered / RUNS).toBeLessThan(0.975);
  });

  test.each([
    [0, "neither"],
    [0.2, "a"],
    [-0.2, "b"],
  ])("at a lead of %d, the sequential test by wins says %s 95 times in 100", (lead, verdict) => {
    const random = makeRandom(7);
    const endless = {
      *[Symbol.iterator]() {
        for (;;) yield draw(lead, random);
      },
    };
    const verdicts = Array.from({ length: RUNS }, () => runSequentialTest(endless, 0.2).verdict);
    expect(verdicts.filter((each) => each === verdict).length / RUNS).toBeGreaterThanOrEqual(0.95);
  });
});

test("a side that wins every tie-break wins by wins, and not by score", () => {
  const games = Array(40).fill({ trials: [[5], [6]].map((pointSteps) => ({ score: 1, pointSteps })) });
  expect([findVerdict(games, { by: "wins", margin: 0.2 }), findVerdict(games, BY_SCORE)]).toEqual(["a", "neither"]);
});

test("sides that tie in a game share the points of their ranks", () => {
  const game = [[6], [5], [5]].map((pointSteps) => ({ score: 1, pointSteps }));
  expect(rankSides([{ trials: game }], ["x", "y", "z"]).map(({ side, place, share }) => [side, place, share])).toEqual([
    ["B", 1, 0.875],
    ["C", 1, 0.875],
    ["A", 3, 0.5625],
  ]);
});

test("the interval is Student's", () => {
  const { difference, interval } = estimatePairedDifference([1, 2, 3, 4, 5]);
  expect(difference).toBe(3);
  expect(interval[1]).toBeCloseTo(3 + 2.776445 * Math.sqrt(0.5), 5);
  // With 30 degrees of freedom, the tables give 2.042272.
  expect(estimatePairedDifference([-1, 1, ...Array(29).fill(0)]).interval[1]).toBeCloseTo(
    2.042272 * Math.sqrt(2 / 30 / 31),
    6,
  );
  expect(estimatePairedDifference([1]).interval).toEqual([-Infinity, Infinity]);
});

test("a huge difference is settled at the first look", () => {
  expect(
    runSequentialTest(
      Array.from({ length: 100 }, (_, i) => 70 + (i % 9)),
      0.5,
    ),
  ).toEqual({ verdict: "a", games: 20 });
});

test("games count towards the verdict only up to the first that is unfinished", () => {
  const game = {
    name: "",
    family: "",
    par: null,
    trials: [
      { score: 9, pointSteps: [] },
      { score: 0, pointSteps: [] },
    ],
  };
  const games = Array(40).fill(game);
  expect(findVerdict(games, BY_SCORE)).toBe("a");
  expect(findVerdict(games.with(5, { ...game, trials: [null, null] }), BY_SCORE)).toBeUndefined();
});

test("equal scores are won by the earlier last point, then the one before", () => {
  const pair = (a, b) => ({
    name: "g",
    family: "f",
    a: { score: a.length, pointSteps: a },
    b: { score: b.length, pointSteps: b },
  });
  const pairs = [pair([5, 9], [1, 10]), pair([5, 9], [4, 9]), pair([5, 9], [5, 9]), pair([299, 300], [1])];
  expect(comparePairs(pairs)).toMatchObject({
    wins: 2,
    ties: 1,
    losses: 1,
    difference: 0.25,
    largest: [{ a: 2, b: 1 }],
  });
});

test("a side names a planner and its settings", () => {
  const defaults = { seconds: 1, threads: 1 };
  expect(parsePlannerSide("beam:width=8,seconds=2", defaults)).toEqual({
    planner: "beam",
    seconds: 2,
    threads: 1,
    settings: { width: 8 },
  });
  expect(() => parsePlannerSide("beam:greed=1", defaults)).toThrow('no setting "greed"');
  expect(() => parsePlannerSide("beam:width=0", defaults)).toThrow("from 1 to 2048");
});

test("comparing the steps of the points gives the contest's order", () => {
  const steps = fc.array(fc.integer({ min: 1, max: 5 }), { maxLength: 4 }).map((each) => each.sort());
  const toScores = (pointSteps) => [1, 2, 3, 4, 5].map((step) => pointSteps.filter((each) => each <= step).length);
  fc.assert(
    fc.property(steps, steps, (x, y) => {
      const [a, b] = [x, y].map((pointSteps) => ({ score: pointSteps.length, pointSteps }));
      return decideOutcome({ a, b }) === Math.sign(compareScores(toScores(y), toScores(x)));
    }),
    { numRuns: 1000 },
  );
});

test("a ranking's interval covers the true share of rank points about 95 times in 100", () => {
  const random = makeRandom(5);
  const drawGame = () => ({ trials: [0, 1, 2].map(() => ({ score: 1, pointSteps: [random()] })) });
  const truth = (1 + 0.75 + 0.5625) / 3;
  const covered = Array.from({ length: 600 }, () => rankSides(Array.from({ length: 30 }, drawGame), ["x", "y", "z"]))
    .map((ranking) => ranking.find(({ name }) => name === "x").shareInterval)
    .filter(([low, high]) => low <= truth && truth <= high);
  expect(covered.length / 600).toBeGreaterThan(0.92);
  expect(covered.length / 600).toBeLessThan(0.98);
});

test("a ranking says which sides its games do not tell from the first", () => {
  const games = Array.from({ length: 21 }, (_, i) => ({
    trials: [5 + (i % 2), 6 - (i % 2), 1].map((score) => ({ score, pointSteps: [] })),
  }));
  expect(describeRanking(rankSides(games, ["x", "y", "z"]))).toEqual([
    "y ranks first.",
    "These games do not show that y wins more often than x.",
  ]);
});

test.each([
  [
    ["beam:seconds=1,threads=1", "git:ab12:raceline:seconds=1,threads=1,seed=1"],
    ["beam", "git:ab12:raceline:seed=1"],
  ],
  [
    ["beam:seconds=1,threads=2", "beam:seconds=1.5,threads=2"],
    ["beam:seconds=1", "beam:seconds=1.5"],
  ],
  [
    ["beam:seconds=1,threads=1", "beam:seconds=1,threads=1", "run:3"],
    ["beam (A)", "beam (B)", "run:3"],
  ],
  [
    ['cmd:"/usr/local/bin/python3" /home/team/contest/mine.py', "text:./old"],
    ["python3 mine.py", "text:./old"],
  ],
  [[1, 2].map((n) => `cmd:./mine --restarts 100 --temperature 0.5 --depth ${n}`), ["mine … 1", "mine … 2"]],
])("the sides %j are named %j", (labels, names) => {
  expect(nameSides(labels)).toEqual(names);
});
