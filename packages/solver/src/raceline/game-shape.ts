/**
 * The shape of a game is how many points each lap takes, and how many are left for the ending. This is a knapsack problem
 * on the best cost of a lap and of an ending for each number of points. It ignores the velocity between two laps.
 */
import { MAX_GOAL } from "./kernel";

export class GameShape {
  /** The least steps that a point takes in a whole lap. */
  readonly pace: number;
  /** For each number of points, the least cost of taking them from the start of a lap, and of taking them in whole laps. */
  private readonly costsToGo = [0];
  private readonly costsSoFar = [0];

  /** Both lists are indexed by points, and hold infinity where no lap or ending has that many. */
  constructor(
    private readonly lapCosts: readonly number[],
    private readonly endingCosts: readonly number[],
    bannedEndings: ReadonlySet<number> = new Set(),
  ) {
    this.pace = Math.min(...lapCosts.map((cost, points) => cost / points));
    for (let wanted = 1; wanted <= MAX_GOAL; wanted++) {
      const mayEnd = wanted < endingCosts.length && !bannedEndings.has(wanted);
      let toGo = mayEnd ? Math.min(...endingCosts.slice(wanted)) : Infinity;
      let soFar = Infinity;
      for (let points = 1; points < lapCosts.length && points <= wanted; points++) {
        const cost = lapCosts[points] ?? Infinity;
        if (points < wanted) toGo = Math.min(toGo, cost + this.getCost(wanted - points));
        soFar = Math.min(soFar, cost + (this.costsSoFar[wanted - points] ?? Infinity));
      }
      this.costsToGo.push(toGo);
      this.costsSoFar.push(soFar);
    }
  }

  /** The same game, in which the last lap may not have any of these numbers of points. */
  without(bannedEndings: ReadonlySet<number>): GameShape {
    return bannedEndings.size === 0 ? this : new GameShape(this.lapCosts, this.endingCosts, bannedEndings);
  }

  getCost(goal: number): number {
    return this.costsToGo[goal] ?? Infinity;
  }

  /** The most points that cost no more than `steps`, and at least one. */
  findGoal(steps: number): number {
    return Math.max(
      1,
      this.costsToGo.findLastIndex((cost) => cost <= steps),
    );
  }

  /** How much a game to `goal` points loses by starting a lap when `wanted` points remain. */
  measureRegret(goal: number, wanted: number): number {
    return (this.costsSoFar[goal - wanted] ?? Infinity) + this.getCost(wanted) - this.getCost(goal);
  }
}
