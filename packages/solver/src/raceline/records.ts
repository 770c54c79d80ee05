import { PLAN_LENGTH } from "@slalom/sim";
import type { PlanningTask } from "../planner";
import { finishOf, type Route } from "./route";

/** The fastest route that any thread has found to each number of points. */
export class Records {
  /** The most points that a route reaches in time. */
  score = 0;
  private readonly fastest = new Map<number, Route>();

  constructor(private readonly team: PlanningTask["team"]) {}

  to(goal: number): Route | undefined {
    return this.fastest.get(goal);
  }

  /** Enters a route of this thread's, and tells the team if it is a record. */
  enter(route: Route): void {
    if (this.keep(route)) this.team.tell(route);
  }

  /** Enters what the other threads have told. */
  catchUp(): void {
    for (let note = this.team.listen(); note; note = this.team.listen()) this.keep(note as Route);
  }

  private keep(route: Route): boolean {
    const record = this.to(route.goal);
    if (record && finishOf(record) <= finishOf(route)) return false;
    this.fastest.set(route.goal, route);
    if (finishOf(route) <= PLAN_LENGTH) this.score = Math.max(this.score, route.goal);
    return true;
  }
}
