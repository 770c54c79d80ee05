import { PLAN_LENGTH } from "@slalom/sim";
import type { PlanningTask } from "../planner";
import { finishOf, type Route } from "./route";

/** The fastest route that any thread has found to each number of points. */
export class BestRoutes {
  /** The most points that a route reaches in time. */
  score = 0;
  private readonly fastest = new Map<number, Route>();

  constructor(private readonly peers: PlanningTask["peers"]) {}

  to(goal: number): Route | undefined {
    return this.fastest.get(goal);
  }

  /** Adds a route of this thread's, and broadcasts it if it is the fastest yet. */
  add(route: Route): void {
    if (this.keep(route)) this.peers.broadcast(route);
  }

  /** Adds what the other threads have broadcast. */
  merge(): void {
    for (let message = this.peers.receive(); message; message = this.peers.receive()) this.keep(message as Route);
  }

  private keep(route: Route): boolean {
    const record = this.to(route.goal);
    if (record && finishOf(record) <= finishOf(route)) return false;
    this.fastest.set(route.goal, route);
    if (finishOf(route) <= PLAN_LENGTH) this.score = Math.max(this.score, route.goal);
    return true;
  }
}
