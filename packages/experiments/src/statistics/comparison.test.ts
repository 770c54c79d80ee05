import { compareScores, makeRandom } from "@slalom/sim";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  comparePairs,
  computeBoundedInterval,
  computeStudentInterval,
  decideOutcome,
  describeVerdict,
  findSequentialResult,
  findWinner,
  nameSides,
  startSequentialTest,
  summariseMatch,
  summariseTuning,
} from ".";
import { summarisePair } from "./pair-summary";
import { summariseRanking } from "./ranking-summary";

const RUNS = 2000;
const BY_SCORE = { by: "score", margin: 0.5 };
const BY_WINS = { by: "wins", margin: 0.2 };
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

const LEVEL = 128;
const trial = (score, fault = null) => ({ score, pointSteps: [], fault });
const FAILED = trial(0, "crash");
/** A game in which A leads by that many points. */
const leadBy = (lead) => ({ a: trial(LEVEL + lead), b: trial(LEVEL) });
const toGame = ({ a, b }) => ({ name: "game", family: "made-up", trials: [a, b] });
const findVerdict = (games, test) => startSequentialTest(games, test)().verdict;

/** Plays until the test decides, or for as many games as `compare` does. */
function playSequentially(test, drawPair) {
  const games = [];
  const decide = startSequentialTest(games, test);
  while (decide().verdict === "undecided" && games.length < 2000) games.push(toGame(drawPair()));
  return { games, ...decide() };
}

/** The share of seeded runs in which something happens. */
function measureShare(happens, runs = RUNS) {
  const random = makeRandom(7);
  return drawMany(runs, () => happens(random)).filter(Boolean).length / runs;
}

const rankSides = (games, names) => summariseRanking({ games }, names).details.ranking;
const covers = ([low, high], truth) => low <= truth && truth <= high;

describe.each(Object.entries(SHAPES))("in %s", (_, draw) => {
  test.each([30, 200])("Student's interval of %i games covers the truth about 95 times in 100", (games) => {
    const share = measureShare((random) =>
      covers(computeStudentInterval(drawMany(games, () => draw(0.3, random))), 0.3),
    );
    expect(share).toBeGreaterThan(0.935);
    expect(share).toBeLessThan(0.975);
  });

  /** The test is on leads of at most 3 points, so these are shifted to have the given mean after that limit. */
  function measureVerdict(mean, verdict) {
    const random = makeRandom(3);
    const limit = (lead) => Math.max(-3, Math.min(3, lead));
    const shrinking = drawMany(20_000, () => limit(draw(1, random))).reduce((a, b) => a + b) / 20_000;
    return measureShare(
      (random) => playSequentially(BY_SCORE, () => leadBy(draw(mean / shrinking, random))).verdict === verdict,
      1000,
    );
  }

  test("the sequential test names a winner between equals at most 5 times in 100", () => {
    expect(measureVerdict(0, "neither")).toBeGreaterThanOrEqual(0.95);
  });

  test("the sequential test misses a gain of its margin at most 5 times in 100", () => {
    expect(measureVerdict(0.5, "a")).toBeGreaterThanOrEqual(0.95);
    expect(measureVerdict(-0.5, "b")).toBeGreaterThanOrEqual(0.95);
  });
});

/** A gains a point in most games, and is worse on average all the same. */
const RARE_LOSSES = {
  "fails in 1% of games": (random) => (random() < 0.01 ? { a: FAILED, b: trial(LEVEL) } : leadBy(1)),
  "scores 0 in 1% of games, with no failure": (random) => leadBy(random() < 0.01 ? -LEVEL : 1),
  "loses 25 points in 4% of games": (random) => leadBy(random() < 0.04 ? -25 : whole(1 + gaussian(random) / 2, random)),
};

describe.each(Object.entries(RARE_LOSSES))("a side that gains a point but %s", (_, draw) => {
  const claimsMean = (verdict) => /mean score over all games is higher/.test(verdict.join(" "));
  /** Any sentence that A scores more must be the narrow one, and be followed by what it leaves open. */
  function expectNarrow(verdict) {
    const claim = verdict.findIndex((sentence) => /(A|The winner) scores more than/.test(sentence));
    if (claim < 0) return;
    expect(verdict[claim]).toContain("in a typical game");
    expect(verdict[claim + 1]).toMatch(/is not proven|outweighed its gains|is higher too/);
  }
  const measureClaims = (judge, runs = 200) =>
    measureShare((random) => {
      const verdict = judge(() => draw(random));
      expectNarrow(verdict);
      return claimsMean(verdict);
    }, runs);

  test.each([20, 60, 300])(
    "is said to have the higher mean score at most 2.5 times in 100, after %i games",
    (games) => {
      expect(
        measureClaims((drawPair) => describeVerdict(summariseMatch(drawMany(games, drawPair)), null, ["A", "B"])),
      ).toBeLessThanOrEqual(0.025);
    },
  );

  test("is not said to have the higher mean score by the sequential test either", () => {
    const judge = (drawPair) => {
      const { games } = playSequentially(BY_SCORE, drawPair);
      const match = summariseMatch(games.map(({ trials: [a, b] }) => ({ a, b })));
      return describeVerdict(match, findSequentialResult({ games, settings: BY_SCORE }), ["A", "B"]);
    };
    expect(measureClaims(judge)).toBeLessThanOrEqual(0.025);
  });

  test("nor by the check of tune", () => {
    const candidates = [1, 2].map((depth) => ({ values: { depth }, isStart: depth === 1, planner: "cmd:x" }));
    const judge = (drawPair) => {
      const games = [leadBy(1), ...drawMany(60, drawPair)].map(({ a, b }) => toGame({ a: b, b: a }));
      const { verdict, isGain, gain } = summariseTuning({
        isFinished: true,
        settings: { searchGames: 1 },
        candidates,
        games,
      });
      expect(isGain && gain.difference <= 0).toBe(false);
      return verdict;
    };
    expect(measureClaims(judge, 150)).toBeLessThanOrEqual(0.025);
  });
});

/** In a typical game these sides are equal, though A seems ahead until one of its rare losses comes. */
describe.each([
  [0.03, 0.01],
  [0.15, 0.05],
  [0.75, 0.25],
])("a side that gains a point in %d of the games and collapses in %d", (gains, collapses) => {
  const draw = (random) => {
    const chance = random();
    return leadBy(chance < gains ? 1 : chance < gains + collapses ? -100 : 0);
  };

  test.each([12, 60])("is named the winner of %i games at most 2.5 times in 100", (games) => {
    const isNamed = (random) => findWinner(summariseMatch(drawMany(games, () => draw(random))), "score") === "a";
    expect(measureShare(isNamed, 600)).toBeLessThanOrEqual(0.025);
  });

  test("is named by the sequential test at most as often", () => {
    expect(
      measureShare((random) => playSequentially(BY_SCORE, () => draw(random)).verdict === "a"),
    ).toBeLessThanOrEqual(0.025);
  });
});

test("failures are judged apart from scores, and their rate has an interval even where none was seen", () => {
  const steady = Array(60).fill(leadBy(1));
  expect(describeVerdict(summariseMatch(steady), null, ["x", "y"])).toEqual([
    "x wins more games than y.",
    "x scores more than y in a typical game.",
    "That leaves out games with a failure, and counts no lead as more than 3 points. A higher mean score is not proven: a score of 0 once in 129 games would cancel the gain, and these games cannot rule that out.",
    "Each side failed in none of 60 games, so its failure rate is at most 6.0%.",
  ]);
  const failing = summariseMatch(steady.fill({ a: FAILED, b: trial(LEVEL) }, 0, 6));
  expect(failing.typical).toMatchObject({ games: 54, difference: 1 });
  expect(describeVerdict(failing, null, ["x", "y"]).slice(2)).toEqual([
    expect.stringContaining("its failures and large losses outweighed its gains"),
    "x fails more often than y.",
    "x failed in 6 of 60 games, so its failure rate is from 3.8% to 20.5%.",
    "y failed in none of 60 games, so its failure rate is at most 6.0%.",
  ]);
});

test("a large gain is proven for the mean score too", () => {
  expect(describeVerdict(summariseMatch(Array(30).fill(leadBy(60))), null, ["x", "y"])[2]).toContain("is higher too");
});

test("the sequential test stops for a side that keeps failing, and seldom between sides that fail equally often", () => {
  const { games, ...decision } = playSequentially(BY_SCORE, () => ({ a: FAILED, b: trial(1) }));
  expect([decision, games.length < 20]).toEqual([{ verdict: "b", isByFailures: true }, true]);
  const draw = (random) => (random() < 0.3 ? FAILED : trial(whole(LEVEL + gaussian(random), random)));
  const isNeither = (random) =>
    playSequentially(BY_SCORE, () => ({ a: draw(random), b: draw(random) })).verdict === "neither";
  expect(measureShare(isNeither, 1000)).toBeGreaterThanOrEqual(0.95);
});

test.each([
  [20, 0.01],
  [60, 0.05],
  [60, 0.5],
  [200, 0.8],
])(
  "the interval of a rate of wins or failures over %i games covers a true %d at least 95 times in 100",
  (games, rate) => {
    const isCovered = (random) => covers(computeBoundedInterval(drawMany(games, () => Number(random() < rate))), rate);
    expect(measureShare(isCovered)).toBeGreaterThanOrEqual(0.95);
  },
);

test("for a rate, the interval is Clopper and Pearson's", () => {
  expect(computeBoundedInterval(Array(10).fill(0))).toEqual([0, expect.closeTo(1 - 0.025 ** (1 / 10), 6)]);
  expect(computeBoundedInterval([1, 1, 1, 0, 0, 0, 0, 0, 0, 0])).toEqual([
    expect.closeTo(0.06674, 4),
    expect.closeTo(0.65245, 4),
  ]);
});

describe.each([0, 0.3, 0.6])("with a share of %d of the games tied", (tied) => {
  /** 1, 0 or -1, with `lead` as the mean. */
  const draw = (lead, random) => (random() < tied ? 0 : random() < (1 + lead / (1 - tied)) / 2 ? 1 : -1);

  test.each([
    [0, "neither"],
    [0.2, "a"],
    [-0.2, "b"],
  ])("at a lead of %d, the sequential test by wins says %s 95 times in 100", (lead, verdict) => {
    const isRight = (random) => playSequentially(BY_WINS, () => leadBy(draw(lead, random))).verdict === verdict;
    expect(measureShare(isRight, 500)).toBeGreaterThanOrEqual(0.95);
  });
});

test("a side that wins every tie-break wins by wins, and not by score", () => {
  const games = Array(40).fill({ trials: [[5], [6]].map((pointSteps) => ({ score: 1, pointSteps })) });
  expect([findVerdict(games, BY_WINS), findVerdict(games, BY_SCORE)]).toEqual(["a", "neither"]);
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
  expect(computeStudentInterval([1, 2, 3, 4, 5])[1]).toBeCloseTo(3 + 2.776445 * Math.sqrt(0.5), 5);
  // With 30 degrees of freedom, the tables give 2.042272.
  expect(computeStudentInterval([-1, 1, ...Array(29).fill(0)])[1]).toBeCloseTo(2.042272 * Math.sqrt(2 / 30 / 31), 6);
  expect(computeStudentInterval([1])).toEqual([-Infinity, Infinity]);
});

test("a huge difference is settled within ten games", () => {
  expect(findVerdict(Array(10).fill(toGame(leadBy(70))), BY_SCORE)).toBe("a");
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
  expect(findVerdict(games.with(5, { ...game, trials: [null, null] }), BY_SCORE)).toBe("undecided");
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
  });
  const run = { games: pairs.map(toGame), settings: {} };
  expect(summarisePair(run, ["x", "y"]).gameList.rows).toEqual([["game", 2, 1]]);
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

test("a ranking's interval covers the true share of rank points at least 95 times in 100", () => {
  const random = makeRandom(5);
  const drawGame = () => ({ trials: [0, 1, 2].map(() => ({ score: 1, pointSteps: [random()] })) });
  const truth = (1 + 0.75 + 0.5625) / 3;
  const covered = Array.from({ length: 300 }, () => rankSides(Array.from({ length: 30 }, drawGame), ["x", "y", "z"]))
    .map((ranking) => ranking.find(({ name }) => name === "x").shareInterval)
    .filter(([low, high]) => low <= truth && truth <= high);
  expect(covered.length / 300).toBeGreaterThan(0.95);
  expect(covered.length / 300).toBeLessThan(0.995);
});

test("a ranking says which sides its games do not tell from the first", () => {
  const games = Array.from({ length: 21 }, (_, i) => ({
    trials: [5 + (i % 2), 6 - (i % 2), 1].map((score) => ({ score, pointSteps: [] })),
  }));
  expect(summariseRanking({ games }, ["x", "y", "z"]).verdict).toEqual([
    "y ranks first.",
    "These games do not show that y wins more often than x.",
    "Each side failed in none of 21 games, so its failure rate is at most 16.1%.",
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
  [
    ["a", "b"].map((end) => `cmd:./${"solver_".repeat(8)}${end}`),
    ["a", "b"].map((end) => expect.stringMatching(`….*solver_${end}$`)),
  ],
  [
    ["old", "new"].map((folder) => `text:/home/team/contest/solvers/${folder}/build/mine`),
    ["old", "new"].map((name) => expect.stringContaining(`/${name}/`)),
  ],
])("the sides %j are named %j", (labels, names) => {
  expect(nameSides(labels)).toEqual(names);
});
