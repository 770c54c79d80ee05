/** The rules of the game in terms of gates: what a route scores, and when. */
import type { Gates } from "./gates";
import type { Route } from "./route";

/** Where a route stands after one of its hits. */
export interface Position {
  readonly points: number;
  /** A bit for each gate that the present lap has passed. It is 0 once a lap is over. */
  readonly lapGates: number;
}

export class Course {
  readonly lapPoints: number;
  readonly numGates: number;
  private readonly gatePoints: readonly number[];
  readonly lastRequired: number;

  constructor({ required, optional }: Gates) {
    this.gatePoints = [...required, ...optional].map(({ points }) => points);
    this.numGates = this.gatePoints.length;
    this.lastRequired = required.length - 1;
    this.lapPoints = this.gatePoints.reduce((sum, points) => sum + points);
  }

  getPoints(gate: number): number {
    return this.gatePoints[gate] ?? 0;
  }

  isOptional(gate: number): boolean {
    return gate > this.lastRequired;
  }

  countPoints({ hits }: Route): number {
    return hits.reduce((sum, { gate }) => sum + this.getPoints(gate), 0);
  }

  /** The points that a route takes after its last whole lap, where a lap that ends the route does not count as whole. */
  countLastLap({ hits }: Route): number {
    const start = hits.findLastIndex(({ gate }, index) => gate === this.lastRequired && index < hits.length - 1) + 1;
    return hits.slice(start).reduce((sum, { gate }) => sum + this.getPoints(gate), 0);
  }

  listPositions({ hits }: Route): Position[] {
    let points = 0;
    let lapGates = 0;
    return hits.map(({ gate }) => {
      points += this.getPoints(gate);
      lapGates = gate === this.lastRequired ? 0 : lapGates | (1 << gate);
      return { points, lapGates };
    });
  }

  /**
   * A route may cross the last required target by accident, and so end a lap early. Given the real ends of its laps, this
   * moves those hits, and drops each optional hit that then comes twice in one lap.
   */
  endLapsAt({ steps, hits }: Route, ends: readonly number[]): Route {
    let lap = 0;
    const moved = hits.map((hit) =>
      hit.gate === this.lastRequired ? { ...hit, time: Math.min(hit.time, ends[lap++] ?? Infinity) } : hit,
    );
    moved.sort((a, b) => a.time - b.time);
    const positions = this.listPositions({ steps, hits: moved });
    return { steps, hits: moved.filter(({ gate }, k) => !((positions[k - 1]?.lapGates ?? 0) & (1 << gate))) };
  }

  /** The step of each point, if every hit came `delay` later. */
  listPointSteps({ hits }: Route, delay = 0): number[] {
    const steps: number[] = [];
    for (const { gate, time } of hits)
      for (let point = 0; point < this.getPoints(gate); point++) steps.push(Math.ceil(time + delay));
    return steps;
  }
}
