/// <reference path="./jstat.d.ts" />
/** 95% confidence intervals for a mean. */
import { mean, meanBy, sumBy } from "es-toolkit";
import jStat from "jstat";

export type Interval = readonly [low: number, high: number];

/** The chance that an interval leaves on each side. */
const TAIL = 0.025;

/**
 * Student's t interval, which has no ends under two values. It assumes that the values show their whole spread, so it is
 * too narrow where a rare large value has not come yet. Scores are whole, so no spread at all counts as one point once.
 */
export function computeStudentInterval(values: readonly number[]): Interval {
  const count = values.length;
  if (count < 2) return [-Infinity, Infinity];
  const centre = mean(values);
  const squares = Math.max(
    1,
    sumBy(values, (value) => (value - centre) ** 2),
  );
  const half = jStat.studentt.inv(1 - TAIL, count - 1) * Math.sqrt(squares / (count - 1) / count);
  return [centre - half, centre + half];
}

/**
 * An interval for values of any distribution between `least` and `most`, by Gaffke's method. Each end adds the worst
 * possible value to those that were seen, and is a quantile of their mean under uniformly random weights. That mean is
 * taken to have the beta distribution with its first two moments, which for 0s and 1s gives Clopper and Pearson's interval.
 */
export function computeBoundedInterval(values: readonly number[], least = 0, most = 1): Interval {
  const findLowerEnd = (gaps: readonly number[]): number => {
    const widest = gaps.reduce((max, gap) => Math.max(max, gap), 0);
    if (widest === 0) return 0;
    const shares = [0, ...gaps.map((gap) => gap / widest)];
    const centre = mean(shares);
    const variance = meanBy(shares, (share) => (share - centre) ** 2) / (shares.length + 1);
    const size = (centre * (1 - centre)) / variance - 1;
    return widest * jStat.beta.inv(TAIL, centre * size, (1 - centre) * size);
  };
  return [
    least + findLowerEnd(values.map((value) => value - least)),
    most - findLowerEnd(values.map((value) => most - value)),
  ];
}

/** The side that the whole interval favours, where `level` means that they are equal. */
export function findFavoured([low, high]: Interval, level = 0): "a" | "b" | "undecided" {
  return low > level ? "a" : high < level ? "b" : "undecided";
}
