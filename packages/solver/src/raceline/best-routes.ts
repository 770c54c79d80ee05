import { PLAN_LENGTH } from "@slalom/sim";
import { finishOf, type Route } from "./route";

/** The fastest route that any thread has found to each number of points. */
export class BestRoutes {
  /** The most points that a route reaches in time. */
  score = 0;
  private readonly fastest = new Map<number, Route>();

  to(goal: number): Route | undefined {
    return this.fastest.get(goal);
  }

  /** Returns whether it is the fastest yet. */
  keep(route: Route): boolean {
    const record = this.to(route.goal);
    if (record && finishOf(record) <= finishOf(route)) return false;
    this.fastest.set(route.goal, route);
    if (finishOf(route) <= PLAN_LENGTH) this.score = Math.max(this.score, route.goal);
    return true;
  }
}
